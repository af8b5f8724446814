package dunlin.ops.transfer.table;

import static java.util.Objects.requireNonNullElse;

import dunlin.ops.transfer.column.TableLine;
import dunlin.ops.transfer.row.CarriedSettings;
import dunlin.ops.transfer.row.Misfit;
import dunlin.ops.transfer.row.Notes;
import dunlin.ops.transfer.row.Origin;
import dunlin.ops.transfer.row.ReadOptions;
import dunlin.ops.transfer.row.Row;
import dunlin.ops.transfer.row.RowSource;
import dunlin.ops.transfer.stream.Text;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.jspecify.annotations.Nullable;

/** Reads CSV and TSV. It holds the first rows back until they have shown how the table is laid out. */
public final class TableRows implements RowSource {
    private static final int SAMPLE_ROWS = 1000;
    private static final int SAMPLE_CHARACTERS = 1 << 19;
    private static final int LEAST_SAMPLE_ROWS = 8;

    private final Text text;
    private final Notes notes;
    private final @Nullable RecentText recent;
    private final CSVParser parser;
    private final Iterator<CSVRecord> records;
    private final Deque<TableLine> held = new ArrayDeque<>();
    private @Nullable TableLayout layout;
    private Optional<CarriedSettings> settings = Optional.empty();

    public TableRows(Text text, ReadOptions options, Notes notes, boolean withVectors) throws IOException {
        this.text = text;
        this.notes = notes;
        Dialect dialect = Dialect.of(text.sample(), options);
        recent = options.keepSpaces() ? null : new RecentText(text, dialect);
        parser = CSVParser.parse(requireNonNullElse(recent, text), dialect.format(options.keepSpaces()));
        records = parser.iterator();
        List<TableLine> lines = sample();
        if (lines.isEmpty()) {
            return;
        }
        TableHead head = TableHead.of(lines, options, withVectors, origin());
        head.titles().forEach(title -> passOver(title, "title"));
        held.addAll(head.rows());
        if (held.isEmpty()) {
            return;
        }
        try {
            layout = new TableLayout(head, dialect, options, withVectors, origin(), notes);
            notes.say(origin().name() + ": " + layout.describe());
        } catch (Misfit e) {
            throw origin().failure(
                            requireNonNullElse(head.header(), held.getFirst()).number(), e.reason());
        }
    }

    @Override
    public @Nullable Row next() {
        TableLayout known = layout;
        while (known != null) {
            TableLine line = held.isEmpty() ? read() : held.removeFirst();
            if (line == null) {
                break;
            }
            try {
                Optional<CarriedSettings> carried = known.settings(line);
                if (carried.isPresent()) {
                    settings = carried;
                }
                if (known.isComment(line)) {
                    passOver(line, "comment");
                } else if (carried.isEmpty() || line.filled() > 1) {
                    return known.row(line);
                }
            } catch (Misfit e) {
                throw origin().failure(line.number(), e.reason());
            }
        }
        return null;
    }

    @Override
    public Origin origin() {
        return text.origin();
    }

    @Override
    public Optional<CarriedSettings> settings() {
        return settings;
    }

    private List<TableLine> sample() {
        List<TableLine> lines = new ArrayList<>();
        long characters = 0;
        while (lines.size() < SAMPLE_ROWS && (characters < SAMPLE_CHARACTERS || lines.size() < LEAST_SAMPLE_ROWS)) {
            TableLine line = read();
            if (line == null) {
                break;
            }
            if (!Dialect.isHint(line)) {
                lines.add(line);
                characters += line.cells().stream()
                        .mapToLong(cell -> cell.length() + 1L)
                        .sum();
            }
        }
        return lines;
    }

    /** The next row that is not blank. */
    private @Nullable TableLine read() {
        while (true) {
            long number = parser.getCurrentLineNumber() + 1;
            text.startRow(number);
            try {
                if (!records.hasNext()) {
                    return null;
                }
            } catch (UncheckedIOException _) {
                throw origin().failure(
                                number,
                                "a quoted cell is never closed, or has text after its closing quote;"
                                        + " if quotes are ordinary text in this file, give --no-quotes");
            }
            CSVRecord record = records.next();
            TableLine line = TableLine.of(number, record.values())
                    .withPaddings(recent == null ? Map.of() : recent.paddings(record.getCharacterPosition()));
            if (line.width() > 0) {
                return line;
            }
        }
    }

    private void passOver(TableLine line, String kind) {
        notes.example(
                kind + " lines",
                () -> origin().describe(line.number(), "passed over the " + kind + " " + line.quoted()));
    }
}
