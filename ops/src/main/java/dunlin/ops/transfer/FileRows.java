package dunlin.ops.transfer;

import dunlin.ops.transfer.row.CarriedSettings;
import dunlin.ops.transfer.row.Misfit;
import dunlin.ops.transfer.row.Origin;
import dunlin.ops.transfer.row.Row;
import dunlin.ops.transfer.row.RowSource;
import dunlin.ops.transfer.stream.Input;
import java.io.IOException;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** The rows of an input, which it owns. */
record FileRows(Input input, RowSource rows) implements RowSource {
    interface Opening {
        RowSource from(Input input) throws IOException;
    }

    static FileRows open(String file, Opening opening) throws IOException {
        Input input = Input.open(file);
        try {
            return new FileRows(input, opening.from(input));
        } catch (Misfit e) {
            input.close();
            throw new Origin(input.name(), "row").failure(e.reason());
        } catch (IOException | RuntimeException e) {
            input.close();
            throw e;
        }
    }

    @Override
    public @Nullable Row next() throws IOException {
        return rows.next();
    }

    @Override
    public Origin origin() {
        return rows.origin();
    }

    @Override
    public Optional<CarriedSettings> settings() {
        return rows.settings();
    }

    @Override
    public OptionalLong size() {
        return rows.size();
    }

    @Override
    public OptionalDouble shareRead() {
        return input.shareRead();
    }

    @Override
    public void close() throws IOException {
        try (input) {
            rows.close();
        }
    }
}
