package dunlin.ops.transfer.json;

import com.fasterxml.jackson.core.JsonProcessingException;
import dunlin.ops.transfer.record.Entry;
import dunlin.ops.transfer.record.Records;
import dunlin.ops.transfer.record.Value;
import dunlin.ops.transfer.row.Misfit;
import dunlin.ops.transfer.row.Notes;
import dunlin.ops.transfer.row.Origin;
import dunlin.ops.transfer.row.Quoted;
import dunlin.ops.transfer.row.ReadOptions;
import dunlin.ops.transfer.value.JsonText;
import dunlin.ops.transfer.value.UsualNames;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** The records inside one JSON object. Each of their columns is read from its own place in a copy of the file. */
final class JsonDocument implements Records {
    /** Where a data frame keeps the keys of its rows. */
    private static final String INDEX = "index";

    private final FileChannel file;
    private final Origin origin;
    private final Outline outline;
    private final Members main;
    private final Map<String, Members> columns = new LinkedHashMap<>();
    private final boolean hasHeader;
    private final List<String> primaryKey;

    /** Null if the members are the cells of one column, and not rows. */
    private final @Nullable RowShape shape;

    private long next;

    JsonDocument(FileChannel file, Layout layout, Origin origin, ReadOptions options, Notes notes) throws IOException {
        this.file = file;
        this.origin = origin;
        outline = layout.main();
        main = new Members(file, outline);
        for (Outline column : layout.columns()) {
            columns.put(column.name, new Members(file, column));
        }
        primaryKey = layout.primaryKey().isPresent()
                ? Members.sample(file, layout.primaryKey().get(), 1)
                : List.of();
        hasHeader = layout.header().isPresent();
        List<String> names = hasHeader ? Members.sample(file, layout.header().get(), Long.MAX_VALUE) : List.of();
        boolean cells = !hasHeader
                && !outline.name.isEmpty()
                && !outline.isOfObjects()
                && (!outline.isOfRows() || outline.isOfVectors())
                && (!columns.isEmpty() || outline.named);
        // An object's keys are its ids, so the first item of its vectors is not.
        List<String> sample =
                cells ? List.of() : Members.sample(file, outline, outline.isObject() ? 1 : RowShape.SAMPLE);
        shape = cells
                ? null
                : new RowShape(sample, names.stream().map(JsonText::scalar).toList(), options, true);

        List<String> passedOver = layout.passedOver();
        if (!layout.path().isEmpty()) {
            notes.say(origin.name() + ": rows from " + Quoted.of(layout.path())
                    + (columns.isEmpty() ? "" : " and " + UsualNames.list(List.copyOf(columns.keySet())))
                    + (passedOver.isEmpty() ? "" : "; passed over " + UsualNames.list(passedOver)));
        }
    }

    @Override
    public @Nullable Entry next() throws IOException {
        if (next == outline.count) {
            return null;
        }
        try {
            Members.Member member = main.next();
            Entry entry = shape == null
                    ? new Entry(
                            member.key(),
                            new LinkedHashMap<>(Map.of(outline.name, new Value.Json(member.json()))),
                            next)
                    : shape.entry(member.key(), member.json(), next);
            for (Map.Entry<String, Members> column : columns.entrySet()) {
                Value cell = new Value.Json(column.getValue().next().json());
                if (hasHeader && column.getKey().equals(INDEX)) {
                    entry = new Entry(cell, entry.fields(), next);
                } else if (entry.fields().putIfAbsent(column.getKey(), cell) != null) {
                    throw new Misfit("the field " + Quoted.of(column.getKey()) + " is given twice");
                }
            }
            next++;
            return entry;
        } catch (Misfit e) {
            throw origin.failure(next, e.reason());
        } catch (JsonProcessingException e) {
            throw origin.failure(next, JsonText.cause(e));
        }
    }

    @Override
    public Origin origin() {
        return origin;
    }

    @Override
    public List<String> idNames() {
        if (!primaryKey.isEmpty()) {
            return List.of(JsonText.scalar(primaryKey.getFirst()));
        }
        return UsualNames.ID_COLUMNS.stream()
                .filter(name -> outline.name.equalsIgnoreCase(name)
                        || UsualNames.find(List.of(name), List.copyOf(columns.keySet())) >= 0)
                .toList();
    }

    @Override
    public OptionalLong size() {
        return OptionalLong.of(outline.count);
    }

    @Override
    public void close() throws IOException {
        file.close();
    }
}
