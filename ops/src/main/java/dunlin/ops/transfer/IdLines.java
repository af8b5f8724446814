package dunlin.ops.transfer;

import dunlin.diskann.Bytes;
import dunlin.ops.transfer.row.Origin;
import dunlin.ops.transfer.row.Row;
import dunlin.ops.transfer.row.RowSource;
import dunlin.ops.transfer.stream.Text;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Reads a side file that has one id on each line. */
record IdLines(Text text) implements RowSource {
    @Override
    public @Nullable Row next() throws IOException {
        String line = text.nextLine();
        return line == null ? null : new Row(Bytes.utf8(line.strip()), Row.NO_VECTOR, null, text.lineNumber());
    }

    @Override
    public Origin origin() {
        return text.origin();
    }
}
