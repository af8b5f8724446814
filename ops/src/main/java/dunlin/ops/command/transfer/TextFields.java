package dunlin.ops.command.transfer;

import dunlin.diskann.Bytes;
import dunlin.diskann.attributes.FieldPath;
import dunlin.diskann.attributes.FieldReader;
import dunlin.ops.transfer.row.Notes;
import dunlin.ops.transfer.row.Quoted;
import dunlin.ops.transfer.row.Row;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** Finds the attributes that {@code --text} names in the rows, where a table's header may have lost its capitals. */
final class TextFields {
    private final List<String> given;
    private final Map<String, String> spellings = new HashMap<>();
    private List<String> settled = List.of();

    TextFields(List<String> given) {
        this.given = given;
    }

    void lookIn(Row row) {
        Bytes attributes = row.attributes();
        for (String name : given) {
            if (attributes != null && !spellings.containsKey(name)) {
                Stream.of(name, name.toLowerCase(Locale.ROOT))
                        .filter(spelling -> has(attributes, spelling))
                        .findFirst()
                        .ifPresent(spelling -> spellings.put(name, spelling));
            }
        }
    }

    /** Gives the names for the set's setting, as the rows so far spell them. */
    List<String> settle() {
        settled = given.stream().map(name -> spellings.getOrDefault(name, name)).toList();
        return settled;
    }

    void reportMissing(Notes notes) {
        settled.stream()
                .filter(name -> !spellings.containsValue(name))
                .forEach(name -> notes.say("No row has the attribute " + Quoted.of(name)
                        + " that --text names, so it gives nothing to search by keyword"));
    }

    private static boolean has(Bytes attributes, String name) {
        return FieldPath.dotted(name)
                .filter(path -> new FieldReader(List.of(path)).read(attributes)[0] != null)
                .isPresent();
    }
}
