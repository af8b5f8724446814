package dunlin.ops.transfer.parquet;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.hardwood.HardwoodContext;
import dev.hardwood.InputFile;
import dev.hardwood.metadata.FileMetaData;
import dev.hardwood.reader.ParquetFileReader;
import dev.hardwood.reader.RowReader;
import dev.hardwood.schema.SchemaNode;
import dunlin.ops.transfer.record.Entry;
import dunlin.ops.transfer.record.Records;
import dunlin.ops.transfer.record.Value;
import dunlin.ops.transfer.row.CarriedSettings;
import dunlin.ops.transfer.row.Misfit;
import dunlin.ops.transfer.row.Notes;
import dunlin.ops.transfer.row.Origin;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The records of Parquet files, one file after another. A few pages of each column are in memory at a time. */
public final class ParquetRecords implements Records {
    /** What pandas and Dask call an index that has no name. */
    private static final Pattern UNNAMED_INDEX = Pattern.compile("__(index_level_\\d+|null_dask_index)__");

    private final String name;
    private final List<Part> parts;
    private final HardwoodContext context = HardwoodContext.create(1);

    /** The position of the first row of each part, and then the number of rows. */
    private final long[] starts;

    private final Map<String, String> metadata;
    private @Nullable ParquetFileReader file;
    private @Nullable RowReader reader;
    private List<SchemaNode> columns = List.of();
    private int part = -1;
    private long next;

    /** Reads the footer of each part, so that one that is cut short is found before anything is stored. */
    public ParquetRecords(String name, List<Part> parts, Notes notes) {
        this.name = name;
        this.parts = parts;
        starts = new long[parts.size() + 1];
        Map<String, String> first = Map.of();
        for (int i = 0; i < parts.size(); i++) {
            try (var opened = ParquetFileReader.open(InputFile.of(parts.get(i).file()), context)) {
                FileMetaData footer = opened.getFileMetaData();
                starts[i + 1] = starts[i] + footer.numRows();
                first = i == 0 ? requireNonNullElse(footer.keyValueMetadata(), first) : first;
            } catch (IOException | RuntimeException e) {
                context.close();
                throw origin().failure(unreadable(i, e));
            }
        }
        metadata = first;
        if (parts.size() > 1) {
            notes.say(name + ": " + parts.size() + " parts, from "
                    + parts.getFirst().name() + " to " + parts.getLast().name());
        }
    }

    @Override
    public @Nullable Entry next() throws IOException {
        if (next == starts[parts.size()]) {
            return null;
        }
        try {
            while (next == starts[part + 1]) {
                openNextPart();
            }
            RowReader row = requireNonNull(reader);
            if (!row.hasNext()) {
                throw new Misfit("the file has fewer rows than its footer states");
            }
            row.next();
            Map<String, Value> fields = new LinkedHashMap<>();
            for (int i = 0; i < columns.size(); i++) {
                fields.put(columns.get(i).name(), ParquetValues.of(row.getValue(i), columns.get(i)));
            }
            parts.get(part).partition().forEach(fields::putIfAbsent);
            return new Entry(takeKey(fields), fields, next++);
        } catch (Misfit e) {
            throw origin().failure(next, e.reason());
        } catch (IOException | RuntimeException e) {
            throw origin().failure(next, unreadable(part, e));
        }
    }

    @Override
    public Origin origin() {
        return new Origin(name, "row");
    }

    /** The index of a data frame, if it has a name. */
    @Override
    public List<String> idNames() {
        try {
            JsonNode index = new ObjectMapper()
                    .readTree(metadata.getOrDefault("pandas", "{}"))
                    .path("index_columns");
            return index.size() == 1 && index.path(0).isTextual()
                    ? List.of(index.path(0).asText())
                    : List.of();
        } catch (JsonProcessingException _) {
            return List.of();
        }
    }

    @Override
    public Optional<CarriedSettings> settings() {
        try {
            return Optional.ofNullable(metadata.get(CarriedSettings.FIELD)).map(CarriedSettings::parse);
        } catch (Misfit e) {
            throw origin().failure(e.reason());
        }
    }

    @Override
    public OptionalLong size() {
        return OptionalLong.of(starts[parts.size()]);
    }

    @Override
    public void close() throws IOException {
        try (context) {
            closePart();
        }
    }

    private @Nullable Value takeKey(Map<String, Value> fields) {
        if (metadata.containsKey(CarriedSettings.FIELD)) {
            Value binary = requireNonNullElse(fields.remove(ParquetSink.BINARY_ID), Value.NULL);
            if (!binary.equals(Value.NULL)) {
                fields.put("id", new Value.Json("{\"base64\":" + binary.json() + "}"));
            }
        }
        List<Value> index = List.copyOf(fields.keySet()).stream()
                .filter(column ->
                        column.startsWith("__") && UNNAMED_INDEX.matcher(column).matches())
                .map(column -> requireNonNull(fields.remove(column)))
                .toList();
        // Each part of a data set may count its rows from 0.
        return index.size() == 1
                        && (parts.size() == 1 || index.getFirst().json().startsWith("\""))
                ? index.getFirst()
                : null;
    }

    private void openNextPart() throws IOException {
        closePart();
        part++;
        file = ParquetFileReader.open(InputFile.of(parts.get(part).file()), context);
        columns = file.getFileSchema().getRootNode().children();
        reader = file.rowReader();
    }

    private void closePart() throws IOException {
        try (ParquetFileReader _ = file;
                RowReader _ = reader) {
            file = null;
            reader = null;
        }
    }

    private String unreadable(int which, Exception e) {
        String part = parts.get(which).name();
        return (part.isEmpty() ? "it" : part) + " cannot be read as Parquet: "
                + requireNonNullElse(e.getMessage(), e.toString());
    }
}
