package dunlin.ops.transfer.json;

import dunlin.diskann.Bytes;
import dunlin.diskann.Vector;
import dunlin.ops.transfer.row.CarriedExpiry;
import dunlin.ops.transfer.row.CarriedSettings;
import dunlin.ops.transfer.row.Misfit;
import dunlin.ops.transfer.row.Notes;
import dunlin.ops.transfer.row.Origin;
import dunlin.ops.transfer.row.Quoted;
import dunlin.ops.transfer.row.ReadOptions;
import dunlin.ops.transfer.row.Row;
import dunlin.ops.transfer.row.RowSource;
import dunlin.ops.transfer.stream.Text;
import dunlin.ops.transfer.value.Attributes;
import dunlin.ops.transfer.value.Decimals;
import dunlin.ops.transfer.value.JsonText;
import dunlin.ops.transfer.value.UsualNames;
import dunlin.ops.transfer.value.Utf8;
import dunlin.ops.transfer.value.VectorText;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads JSON Lines and JSON arrays. The first row decides which fields hold the id and the vector. */
public final class JsonRows implements RowSource {
    static final String BINARY_ATTRIBUTES = "attributesBase64";

    private final Origin origin;
    private final JsonSplitter splitter;
    private final ReadOptions options;
    private final Notes notes;
    private final boolean withVectors;
    private final List<String> idNames;
    private final @Nullable List<String> kept;
    private final Set<String> neverSeen = new HashSet<>();
    private @Nullable String vectorName;
    private @Nullable CarriedSettings settings;
    private long firstLine;
    private boolean hasIds;

    public JsonRows(Text text, ReadOptions options, Notes notes, boolean withVectors) throws IOException {
        origin = text.origin();
        splitter = new JsonSplitter(text, withVectors);
        this.options = options;
        this.notes = notes;
        this.withVectors = withVectors;
        idNames = options.idColumn() == null ? UsualNames.IDS : List.of(options.idColumn());
        kept = options.attributeColumns() == null ? null : ReadOptions.names(options.attributeColumns());
        if (kept != null) {
            neverSeen.addAll(kept);
        }
    }

    @Override
    public @Nullable Row next() throws IOException {
        for (String json = splitter.next(); json != null; json = splitter.next()) {
            try {
                Row row = json.startsWith("{") ? fromObject(JsonText.fields(json)) : fromValue(json);
                if (row != null) {
                    checkIds(row);
                    return row;
                }
            } catch (Misfit e) {
                throw origin.failure(splitter.line(), e.reason());
            }
        }
        if (!neverSeen.isEmpty()) {
            notes.say("No row has " + UsualNames.list(List.copyOf(neverSeen)) + ", which --attribute-columns names");
            neverSeen.clear();
        }
        return null;
    }

    @Override
    public Origin origin() {
        return origin;
    }

    @Override
    public Optional<CarriedSettings> settings() {
        return Optional.ofNullable(settings);
    }

    private Row fromValue(String json) {
        if (!withVectors) {
            return new Row(id(json), Row.NO_VECTOR, null, splitter.line());
        }
        if (!json.startsWith("[")) {
            throw new Misfit(Quoted.of(json) + " is neither a JSON object nor an array of numbers");
        }
        return new Row(null, JsonText.vector(json), null, splitter.line());
    }

    /** Null for the row of an empty set, which has only settings. */
    private @Nullable Row fromObject(Map<String, String> fields) {
        String carried = fields.remove(CarriedSettings.FIELD);
        if (carried != null && !carried.equals("null")) {
            settings = CarriedSettings.parse(carried);
            if (fields.isEmpty()) {
                return null;
            }
        }
        String expiry = fields.remove(CarriedExpiry.FIELD);
        if (firstLine == 0 && options.idColumn() != null && find(idNames, fields) == null) {
            throw noSuchField(options.idColumn(), fields);
        }
        String idName = find(idNames, fields);
        String id = idName == null ? null : fields.remove(idName);
        Vector vector = withVectors ? takeVector(fields) : Row.NO_VECTOR;
        if (firstLine == 0) {
            notes.say(origin.name() + ": " + (idName == null ? "no ids" : "ids from " + Quoted.of(idName))
                    + (vectorName == null ? "" : "; vectors from " + Quoted.of(vectorName)));
        }
        if (idName != null && id != null && kept != null && UsualNames.find(List.of(idName), kept) >= 0) {
            fields.put(idName, id);
        }
        return new Row(
                id == null ? null : id(id),
                vector,
                attributes(fields),
                CarriedExpiry.parse(
                        expiry == null || expiry.equals("null")
                                ? ""
                                : expiry.startsWith("\"") ? JsonText.scalar(expiry) : expiry),
                splitter.line());
    }

    private Vector takeVector(Map<String, String> fields) {
        if (vectorName == null) {
            vectorName = options.vectorColumn() == null ? guessVectorName(fields) : options.vectorColumn();
        }
        String name = find(List.of(vectorName), fields);
        String json = name == null ? null : fields.remove(name);
        if (json == null) {
            throw noSuchField(vectorName, fields);
        }
        return switch (json.charAt(0)) {
            case '[' -> JsonText.vector(json);
            case '"' -> VectorText.parseString(JsonText.scalar(json));
            default -> throw new Misfit("the vector is " + Quoted.of(json) + ", not a list of numbers");
        };
    }

    private static String guessVectorName(Map<String, String> fields) {
        String usual = find(UsualNames.VECTORS, fields);
        if (usual != null) {
            return usual;
        }
        List<String> lists = fields.entrySet().stream()
                .filter(field -> field.getValue().startsWith("[") && VectorText.lengthOf(field.getValue()) > 0)
                .map(Map.Entry::getKey)
                .toList();
        if (lists.size() != 1) {
            throw new Misfit("cannot tell which field holds the vector; name it with --vector-column. The fields are "
                    + UsualNames.list(List.copyOf(fields.keySet())));
        }
        return lists.getFirst();
    }

    private @Nullable Bytes attributes(Map<String, String> fields) {
        var attributes = new Attributes();
        fields.forEach((name, json) -> {
            if (kept != null) {
                int at = UsualNames.find(List.of(name), kept);
                if (at < 0) {
                    return;
                }
                neverSeen.remove(kept.get(at));
            }
            boolean whole = name.equalsIgnoreCase(UsualNames.ATTRIBUTES);
            if (name.equals(BINARY_ATTRIBUTES)) {
                attributes.setWhole(json.equals("null") ? Bytes.EMPTY : Utf8.fromBase64(JsonText.scalar(json)));
            } else if (whole && json.equals("null")) {
                attributes.setWhole(Bytes.EMPTY);
            } else if (whole && json.startsWith("{")) {
                attributes.setWhole(Bytes.utf8(json));
            } else if (whole && json.startsWith("\"")) {
                attributes.setWhole(Utf8.bytes(JsonText.scalar(json)));
            } else {
                attributes.add(name, json);
            }
        });
        return attributes.toBytes();
    }

    private static Bytes id(String json) {
        if (json.startsWith("\"")) {
            return Utf8.bytes(JsonText.scalar(json));
        }
        if (Decimals.isNumber(json.strip())) {
            // A data frame turns a column of whole numbers into 1.0, 2.0, ...
            return Bytes.utf8(json.strip().replaceFirst("\\.0+$", ""));
        }
        Map<String, String> fields = json.startsWith("{") ? JsonText.fields(json) : Map.of();
        String base64 = fields.get("base64");
        if (base64 == null || fields.size() > 1) {
            throw new Misfit("the id is " + Quoted.of(json) + ", not a string or a number");
        }
        return Utf8.fromBase64(JsonText.scalar(base64));
    }

    /** A number given to a row without an id could be the id of another. */
    private void checkIds(Row row) {
        if (firstLine == 0) {
            firstLine = row.position();
            hasIds = row.id() != null;
        } else if (hasIds != (row.id() != null)) {
            throw new Misfit("this row has " + (hasIds ? "no id" : "an id") + ", but the one on line " + firstLine
                    + " has " + (hasIds ? "one" : "none"));
        }
    }

    private static @Nullable String find(List<String> wanted, Map<String, String> fields) {
        List<String> present = List.copyOf(fields.keySet());
        int at = UsualNames.find(wanted, present);
        return at < 0 ? null : present.get(at);
    }

    private static Misfit noSuchField(String name, Map<String, String> fields) {
        return new Misfit("there is no field " + Quoted.of(name)
                + (fields.isEmpty() ? "" : " among " + UsualNames.list(List.copyOf(fields.keySet()))));
    }
}
