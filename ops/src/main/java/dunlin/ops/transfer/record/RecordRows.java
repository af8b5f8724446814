package dunlin.ops.transfer.record;

import static java.util.Objects.requireNonNullElse;

import dunlin.diskann.Bytes;
import dunlin.ops.transfer.column.Columns;
import dunlin.ops.transfer.column.TableLine;
import dunlin.ops.transfer.row.CarriedExpiry;
import dunlin.ops.transfer.row.CarriedSettings;
import dunlin.ops.transfer.row.Misfit;
import dunlin.ops.transfer.row.Notes;
import dunlin.ops.transfer.row.Origin;
import dunlin.ops.transfer.row.Quoted;
import dunlin.ops.transfer.row.ReadOptions;
import dunlin.ops.transfer.row.Row;
import dunlin.ops.transfer.row.RowSource;
import dunlin.ops.transfer.value.Attributes;
import dunlin.ops.transfer.value.Decimals;
import dunlin.ops.transfer.value.JsonText;
import dunlin.ops.transfer.value.UsualNames;
import dunlin.ops.transfer.value.Utf8;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Makes rows of records. The first ones decide which fields hold the id and the vector. */
public final class RecordRows implements RowSource {
    public static final String BINARY_ATTRIBUTES = "attributesBase64";

    private static final int SAMPLE = 32;

    private final Records records;
    private final ReadOptions options;
    private final Notes notes;
    private final boolean withVectors;
    private final List<String> idNames;
    private final @Nullable List<String> kept;
    private final Set<String> neverSeen = new HashSet<>();
    private final Deque<Entry> held = new ArrayDeque<>();
    private @Nullable VectorFields vectorFields;
    private @Nullable CarriedSettings settings;
    private @Nullable Row first;

    public RecordRows(Records records, ReadOptions options, Notes notes, boolean withVectors) {
        this.records = records;
        this.options = options;
        this.notes = notes;
        this.withVectors = withVectors;
        idNames = options.idColumn() == null
                ? Stream.concat(UsualNames.IDS.stream(), records.idNames().stream())
                        .toList()
                : List.of(options.idColumn());
        kept = options.attributeColumns() == null ? null : ReadOptions.names(options.attributeColumns());
        if (kept != null) {
            neverSeen.addAll(kept);
        }
    }

    @Override
    public @Nullable Row next() throws IOException {
        for (Entry entry = read(); entry != null; entry = read()) {
            try {
                Value carried = entry.fields().remove(CarriedSettings.FIELD);
                if (carried != null && !carried.equals(Value.NULL)) {
                    settings = CarriedSettings.parse(carried.json());
                    if (entry.fields().isEmpty()) {
                        // All that the export of an empty set has.
                        continue;
                    }
                }
                return checked(row(entry));
            } catch (Misfit e) {
                throw origin().failure(entry.position(), e.reason());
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
        return records.origin();
    }

    @Override
    public Optional<CarriedSettings> settings() {
        return Optional.ofNullable(settings).or(records::settings);
    }

    @Override
    public OptionalLong size() {
        return records.size();
    }

    @Override
    public void close() throws IOException {
        records.close();
    }

    private @Nullable Entry read() throws IOException {
        return held.isEmpty() ? records.next() : held.removeFirst();
    }

    private Row row(Entry entry) throws IOException {
        Map<String, Value> fields = entry.fields();
        String expiry = requireNonNullElse(fields.remove(CarriedExpiry.FIELD), Value.NULL)
                .json();
        List<String> idSteps = idSteps(fields);
        if (first == null) {
            begin(entry, idSteps);
        }
        Value id = entry.key();
        if (!idSteps.isEmpty()) {
            // An id stays among the attributes if it is part of one, or is asked for.
            boolean stays = idSteps.size() > 1 || (kept != null && UsualNames.find(idSteps, kept) >= 0);
            id = Nested.take(idSteps, stays ? new LinkedHashMap<>(fields) : fields);
        }
        return new Row(
                id == null ? null : id(id.json()),
                vectorFields == null ? Row.NO_VECTOR : vectorFields.take(fields),
                attributes(fields),
                CarriedExpiry.parse(
                        expiry.equals("null") ? "" : expiry.startsWith("\"") ? JsonText.scalar(expiry) : expiry),
                entry.position());
    }

    private List<String> idSteps(Map<String, Value> fields) {
        for (String name : idNames) {
            List<String> steps = Nested.resolve(name, fields);
            if (!steps.isEmpty()) {
                return steps;
            }
        }
        return List.of();
    }

    private void begin(Entry entry, List<String> idSteps) throws IOException {
        if (options.idColumn() != null && idSteps.isEmpty()) {
            throw VectorFields.noSuchField(options.idColumn(), entry.fields());
        }
        if (withVectors) {
            String stated = records.vectorName().orElse(options.vectorColumn());
            Optional<VectorFields> whole = VectorFields.whole(entry.fields(), stated);
            List<String> taken = new ArrayList<>(idSteps);
            taken.addAll(requireNonNullElse(kept, List.of()));
            vectorFields = whole.isPresent() ? whole.get() : VectorFields.spread(sample(entry), stated, taken);
        }
        String ids = !idSteps.isEmpty()
                ? "ids from " + Quoted.of(String.join(".", idSteps))
                : entry.key() == null ? "no ids" : "ids from the keys";
        notes.say(origin().name() + ": " + ids
                + (vectorFields == null ? "" : "; vectors from " + vectorFields.describe()));
    }

    /** The first records as a table. */
    private Columns sample(Entry entry) throws IOException {
        for (Entry next = records.next(); next != null; next = held.size() < SAMPLE ? records.next() : null) {
            held.add(next);
        }
        List<String> names = List.copyOf(entry.fields().keySet());
        return new Columns(
                names,
                Stream.concat(Stream.of(entry), held.stream())
                        .map(each -> TableLine.of(
                                each.position(),
                                names.stream()
                                        .map(name -> each.fields()
                                                .getOrDefault(name, Value.NULL)
                                                .json())
                                        .toArray(String[]::new)))
                        .toList());
    }

    private @Nullable Bytes attributes(Map<String, Value> fields) {
        var attributes = new Attributes();
        fields.forEach((name, value) -> {
            if (kept != null) {
                int at = UsualNames.find(List.of(name), kept);
                if (at < 0) {
                    return;
                }
                neverSeen.remove(kept.get(at));
            }
            String json = value.json();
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
    private Row checked(Row row) {
        if (first == null) {
            first = row;
        } else if ((first.id() == null) != (row.id() == null)) {
            throw new Misfit("this row has " + (row.id() == null ? "no id" : "an id") + ", but the one on "
                    + origin().place(first.position()) + " has " + (row.id() == null ? "one" : "none"));
        }
        return row;
    }
}
