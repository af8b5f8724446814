package dunlin.ops.transfer.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import dunlin.ops.transfer.record.Records;
import dunlin.ops.transfer.row.Misfit;
import dunlin.ops.transfer.row.Notes;
import dunlin.ops.transfer.row.Origin;
import dunlin.ops.transfer.row.ReadOptions;
import dunlin.ops.transfer.stream.Spool;
import dunlin.ops.transfer.stream.Text;
import dunlin.ops.transfer.value.JsonText;
import dunlin.ops.transfer.value.UsualNames;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.util.Optional;
import java.util.function.Predicate;

/** Tells JSON that is a run of rows from a document that has its rows somewhere inside. */
public final class JsonFile {
    private JsonFile() {}

    public static Records open(Text text, ReadOptions options, Notes notes, boolean withVectors) throws IOException {
        if (!withVectors || !isOneObject(text.sample())) {
            if (withVectors && options.rowsAt() != null && !options.rowsAt().equals(".")) {
                throw text.origin()
                        .failure("--rows-at is for a file that is one JSON object, and this has rows at its top");
            }
            return new JsonLines(text, options, withVectors);
        }
        var origin = new Origin(text.origin().name(), "row");
        FileChannel copy = Spool.open();
        boolean handedOn = false;
        try {
            text.copyTo(copy);
            Optional<Layout> layout = outline(copy, options, text.origin()).flatMap(top -> Layout.of(top, options));
            Records records = layout.isPresent()
                    ? new JsonDocument(copy, layout.get(), origin, options, notes)
                    : new JsonLines(text.again(copy), options, copy);
            handedOn = true;
            return records;
        } catch (Misfit e) {
            throw origin.failure(e.reason());
        } finally {
            if (!handedOn) {
                copy.close();
            }
        }
    }

    /** Empty if more values follow the first. */
    private static Optional<Outline> outline(FileChannel file, ReadOptions options, Origin lines) throws IOException {
        String stated = options.vectorColumn();
        Predicate<String> isVectorName = stated != null
                ? stated.substring(stated.lastIndexOf('.') + 1)::equalsIgnoreCase
                : name -> UsualNames.isVector(name) || name.equals("embedding_dict");
        try (JsonParser parser = Members.parser(file, 0)) {
            try {
                parser.nextToken();
                var top = new Outline(parser, "", isVectorName, 0);
                return parser.nextToken() == null ? Optional.of(top) : Optional.empty();
            } catch (JsonProcessingException e) {
                if (parser.getParsingContext().inRoot()) {
                    return Optional.empty();
                }
                throw lines.failure(parser.currentLocation().getLineNr(), JsonText.cause(e));
            }
        }
    }

    /** As far as the start of the file shows. */
    private static boolean isOneObject(String sample) {
        String text = sample.strip();
        int depth = 0;
        boolean inString = false;
        for (int at = 0; at < text.length() - 1; at++) {
            char c = text.charAt(at);
            at += c == '\\' ? 1 : 0;
            inString ^= c == '"';
            depth += inString ? 0 : c == '{' ? 1 : c == '}' ? -1 : 0;
            if (depth == 0) {
                return false;
            }
        }
        return text.startsWith("{");
    }
}
