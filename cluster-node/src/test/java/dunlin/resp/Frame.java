package dunlin.resp;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * A reply as it came over the wire. It prints as its type and its text, as in {@code *[$a :1 $nil]}, so that a test
 * states the exact shape in one string.
 */
public record Frame(char type, String text, List<Frame> items) {

    /** An array, a map or a set, and not the null array. */
    public boolean isList() {
        return "*%~".indexOf(type) >= 0 && !text.equals("nil");
    }

    public double number() {
        return Double.parseDouble(text);
    }

    public List<String> texts() {
        return items.stream().map(Frame::text).toList();
    }

    /** A map, or a flat list of names and values. */
    public Map<String, Frame> fields() {
        Map<String, Frame> fields = new LinkedHashMap<>();
        for (int i = 0; i < items.size(); i += 2) {
            fields.put(items.get(i).text(), items.get(i + 1));
        }
        return fields;
    }

    @Override
    public String toString() {
        return isList()
                ? items.stream().map(Frame::toString).collect(Collectors.joining(" ", type + "[", "]"))
                : type + text;
    }
}
