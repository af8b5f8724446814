package dunlin.release;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;

/** Collects the places where a value differs from the one that is expected. An added field is no difference. */
final class Differences {
    private static final int SHOWN = 20;
    private static final int LONGEST_VALUE = 300;

    private final List<String> found = new ArrayList<>();

    /** @param place names the values in the report */
    Differences compare(String place, JsonNode expected, JsonNode actual) {
        if (expected.isObject() && actual.isObject()) {
            expected.forEachEntry((name, value) -> compare(place + " / " + name, value, actual.path(name)));
        } else if (expected.isArray() && actual.isArray() && expected.size() == actual.size()) {
            for (int i = 0; i < expected.size(); i++) {
                compare(place + " / " + i, expected.get(i), actual.get(i));
            }
        } else if (!expected.equals(actual)) {
            add(place + ": expected " + brief(expected) + ", but got " + brief(actual));
        }
        return this;
    }

    void add(String difference) {
        found.add(difference);
    }

    boolean isEmpty() {
        return found.isEmpty();
    }

    void requireNone() {
        if (!isEmpty()) {
            throw new AssertionError(found.size() + (found.size() == 1 ? " difference" : " differences") + "\n  "
                    + String.join("\n  ", found.subList(0, Math.min(SHOWN, found.size()))));
        }
    }

    private static String brief(JsonNode value) {
        String text = value.isMissingNode() ? "nothing" : value.toString();
        return text.length() <= LONGEST_VALUE ? text : text.substring(0, LONGEST_VALUE) + "...";
    }
}
