package dunlin.ops.transfer.value;

import dunlin.diskann.Bytes;
import dunlin.ops.transfer.row.Misfit;
import dunlin.ops.transfer.row.Quoted;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Gathers a row's other cells or fields into its attributes. */
public final class Attributes {
    private final Map<String, String> fields = new LinkedHashMap<>();
    private @Nullable Bytes whole;

    public void add(String name, String json) {
        if (fields.put(name, json) != null) {
            throw new Misfit("the attribute " + Quoted.of(name) + " is given twice");
        }
    }

    /** Gives the attributes as a whole. They are stored byte for byte, unless other fields join them. */
    public void setWhole(Bytes bytes) {
        if (whole != null && !whole.isEmpty() && !bytes.isEmpty()) {
            throw new Misfit("the attributes are given twice");
        }
        whole = whole == null || whole.isEmpty() ? bytes : whole;
    }

    /** Null if nothing was given. */
    public @Nullable Bytes toBytes() {
        if (fields.isEmpty()) {
            return whole;
        }
        if (whole != null && !whole.isEmpty()) {
            String object = Utf8.text(whole).orElse("").strip();
            if (!JsonText.isObject(object)) {
                throw new Misfit(
                        "the attributes are not a JSON object, so " + UsualNames.list(List.copyOf(fields.keySet()))
                                + " cannot join them; choose with --attribute-columns");
            }
            JsonText.fields(object).forEach(this::add);
        }
        return Bytes.utf8(fields.entrySet().stream()
                .map(field -> JsonText.quote(field.getKey()) + ":" + field.getValue())
                .collect(Collectors.joining(",", "{", "}")));
    }
}
