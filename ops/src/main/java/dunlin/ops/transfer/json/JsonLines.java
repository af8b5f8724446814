package dunlin.ops.transfer.json;

import dunlin.ops.transfer.record.Entry;
import dunlin.ops.transfer.record.Records;
import dunlin.ops.transfer.row.Misfit;
import dunlin.ops.transfer.row.Origin;
import dunlin.ops.transfer.row.ReadOptions;
import dunlin.ops.transfer.stream.Text;
import dunlin.ops.transfer.value.JsonText;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The records of JSON Lines, or of one array at the top of a file. They are read as they come. */
final class JsonLines implements Records {
    private record Piece(String json, long line) {}

    private final Origin origin;
    private final JsonSplitter splitter;
    private final Deque<Piece> held = new ArrayDeque<>();
    private final RowShape shape;
    private @Nullable Closeable copy;

    /** Of a temporary file, which it takes over. */
    JsonLines(Text text, ReadOptions options, Closeable copy) throws IOException {
        this(text, options, true);
        this.copy = copy;
    }

    JsonLines(Text text, ReadOptions options, boolean withVectors) throws IOException {
        origin = text.origin();
        splitter = new JsonSplitter(text, withVectors);
        for (Piece piece = read(); piece != null; piece = read()) {
            held.add(piece);
            if (held.size() == RowShape.SAMPLE || !piece.json().startsWith("[")) {
                break;
            }
        }
        try {
            shape = new RowShape(held.stream().map(Piece::json).toList(), List.of(), options, withVectors);
        } catch (Misfit e) {
            throw origin.failure(held.getFirst().line(), e.reason());
        }
    }

    @Override
    public @Nullable Entry next() throws IOException {
        Piece piece = held.isEmpty() ? read() : held.removeFirst();
        if (piece == null) {
            return null;
        }
        try {
            return shape.entry(null, piece.json(), piece.line());
        } catch (Misfit e) {
            throw origin.failure(piece.line(), e.reason());
        }
    }

    @Override
    public Origin origin() {
        return origin;
    }

    @Override
    public void close() throws IOException {
        if (copy != null) {
            copy.close();
        }
    }

    private @Nullable Piece read() throws IOException {
        String json = splitter.next();
        return json == null ? null : new Piece(JsonText.withoutNaN(json), splitter.line());
    }
}
