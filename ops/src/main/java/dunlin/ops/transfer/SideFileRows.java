package dunlin.ops.transfer;

import dunlin.diskann.Bytes;
import dunlin.ops.transfer.row.CarriedSettings;
import dunlin.ops.transfer.row.Origin;
import dunlin.ops.transfer.row.Quoted;
import dunlin.ops.transfer.row.Row;
import dunlin.ops.transfer.row.RowSource;
import dunlin.ops.transfer.word.WordRows;
import java.io.IOException;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** Pairs the vectors of one file with the ids and attributes of another, row by row. */
final class SideFileRows implements RowSource {
    private final RowSource vectors;
    private final RowSource side;
    private final OptionalLong sideSize;
    private long count;

    /** @param sideSize if it could be counted beforehand, so that a mismatch is found before anything is stored */
    SideFileRows(RowSource vectors, RowSource side, OptionalLong sideSize) {
        this.vectors = vectors;
        this.side = side;
        this.sideSize = sideSize;
    }

    @Override
    public @Nullable Row next() throws IOException {
        Row row = vectors.next();
        Row about = side.next();
        if (count == 0
                && vectors.size().isPresent()
                && sideSize.isPresent()
                && !vectors.size().equals(sideSize)) {
            throw side.origin()
                    .failure("it has " + sideSize.getAsLong() + " rows, but " + origin().name() + " has "
                            + vectors.size().getAsLong() + " vectors");
        }
        if (row == null) {
            if (about != null) {
                throw side.origin()
                        .failure(
                                about.position(),
                                "there is no vector for this row; " + origin().name() + " has " + count);
            }
            return null;
        }
        if (about == null) {
            throw origin().failure(
                            row.position(), side.origin().name() + " has no row for this vector; it has " + count);
        }
        count++;
        return join(row, about);
    }

    @Override
    public Origin origin() {
        return vectors.origin();
    }

    @Override
    public Optional<CarriedSettings> settings() {
        return side.settings().or(vectors::settings);
    }

    @Override
    public OptionalLong size() {
        return sideSize.isPresent() ? sideSize : vectors.size();
    }

    @Override
    public OptionalDouble shareRead() {
        return vectors.shareRead();
    }

    @Override
    public void close() throws IOException {
        try (vectors) {
            side.close();
        }
    }

    private Row join(Row row, Row about) {
        Bytes own = row.id();
        Bytes given = about.id();
        String there = side.origin().name() + ", " + side.origin().place(about.position());
        if (own != null
                && given != null
                && !own.equals(given)
                && !own.toString().equals(WordRows.wordFor(given))) {
            throw origin().failure(
                            row.position(),
                            "the id is " + Quoted.of(own) + ", but " + there + " has " + Quoted.of(given));
        }
        if (row.attributes() != null && about.attributes() != null) {
            throw origin().failure(row.position(), "the row has attributes, and so has " + there);
        }
        return new Row(
                given == null ? own : given,
                row.vector(),
                about.attributes() == null ? row.attributes() : about.attributes(),
                about.expiresAt().isPresent() ? about.expiresAt() : row.expiresAt(),
                row.position(),
                given == null ? row.padding() : about.padding());
    }
}
