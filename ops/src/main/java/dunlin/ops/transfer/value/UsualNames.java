package dunlin.ops.transfer.value;

import dunlin.ops.transfer.row.Quoted;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** The names of columns and fields that need no flag. Their case does not matter. */
public final class UsualNames {
    public static final List<String> IDS = List.of("id", "_id");
    public static final List<String> VECTORS =
            List.of("vector", "embedding", "embeddings", "vec", "emb", "values", "vectors");

    /** In a file that has an array for each column. */
    public static final List<String> ID_COLUMNS = List.of("id", "_id", "ids", "keys", "words", "vocab");

    public static final String ATTRIBUTES = "attributes";

    private UsualNames() {}

    /** The place of the first wanted name that is present, or -1. An exact spelling goes before another case. */
    public static int find(List<String> wanted, List<String> present) {
        for (String name : wanted) {
            int at = present.indexOf(name);
            for (int i = 0; at < 0 && i < present.size(); i++) {
                at = present.get(i).equalsIgnoreCase(name) ? i : -1;
            }
            if (at >= 0) {
                return at;
            }
        }
        return -1;
    }

    public static boolean isVector(String name) {
        return VECTORS.contains(name.toLowerCase(Locale.ROOT));
    }

    /** For a message. */
    public static String list(List<String> names) {
        int shown = 12;
        return names.stream().limit(shown).map(Quoted::of).collect(Collectors.joining(", "))
                + (names.size() > shown ? " and " + (names.size() - shown) + " more" : "");
    }
}
