package dunlin.ops.transfer;

import dunlin.diskann.Bytes;
import dunlin.ops.transfer.row.Origin;
import dunlin.ops.transfer.row.Padding;
import dunlin.ops.transfer.row.Row;
import dunlin.ops.transfer.row.RowSource;
import dunlin.ops.transfer.stream.Text;
import java.io.IOException;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** Reads a side file that has one id on each line. */
record IdLines(Text text, boolean keepSpaces) implements RowSource {
    @Override
    public @Nullable Row next() throws IOException {
        String line = text.nextLine();
        if (line == null) {
            return null;
        }
        return new Row(
                Bytes.utf8(keepSpaces ? line : line.strip()),
                Row.NO_VECTOR,
                null,
                OptionalLong.empty(),
                text.lineNumber(),
                keepSpaces ? Padding.NONE : Padding.of(line));
    }

    @Override
    public Origin origin() {
        return text.origin();
    }
}
