package dunlin.ops.transfer.binary;

import dunlin.diskann.Vector;
import dunlin.ops.transfer.row.CarriedSettings;
import dunlin.ops.transfer.row.Misfit;
import dunlin.ops.transfer.row.Origin;
import dunlin.ops.transfer.row.Row;
import dunlin.ops.transfer.row.RowSource;
import dunlin.ops.transfer.stream.Spool;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** Reads a matrix. In Fortran order a row is spread over the whole file, so that is read in bands of rows. */
public final class MatrixRows implements RowSource {
    private static final int BAND_BYTES = 4 << 20;

    private final InputStream in;
    private final Origin origin;
    private final Matrix header;
    private final int bandRows;
    private final ByteBuffer band;
    private @Nullable FileChannel columns;
    private long columnsStart;
    private long next;

    /**
     * @param in after the header
     * @param file null unless the stream is a whole file that can be read in any order
     */
    public MatrixRows(InputStream in, @Nullable Path file, Matrix header, Origin origin) throws IOException {
        this.in = in;
        this.origin = origin;
        this.header = header;
        bandRows = header.byColumn() ? Math.clamp(header.rows(), 1, BAND_BYTES / header.rowBytes()) : 1;
        band = ByteBuffer.allocate(bandRows * header.rowBytes()).order(header.order());

        if (file != null) {
            checkLength(Files.size(file) - header.start());
            if (header.byColumn()) {
                columns = FileChannel.open(file);
                columnsStart = header.start();
            }
        }
    }

    @Override
    public @Nullable Row next() throws IOException {
        if (next == header.rows()) {
            // Reading to the end is also what has a gzip checksum verified.
            if (columns == null) {
                checkLength(next * header.rowBytes() + in.transferTo(OutputStream.nullOutputStream()));
            }
            return null;
        }
        int inBand = (int) (next % bandRows);
        if (!header.byColumn()) {
            if (in.readNBytes(band.array(), 0, band.capacity()) < band.capacity()) {
                throw origin.failure(next, "the file is cut short; its header states " + header.rows() + " rows");
            }
        } else if (inBand == 0) {
            readBand(columns == null ? spool() : columns);
        }
        int width = header.type().width();
        try {
            Vector vector = header.type().vector(band, inBand * width, bandRows * width, header.dimensions());
            return new Row(null, vector, null, next++);
        } catch (Misfit e) {
            throw origin.failure(next, e.reason());
        }
    }

    @Override
    public Origin origin() {
        return origin;
    }

    @Override
    public Optional<CarriedSettings> settings() {
        return Optional.of(CarriedSettings.ofDimensions(header.dimensions()));
    }

    @Override
    public OptionalLong size() {
        return OptionalLong.of(header.rows());
    }

    @Override
    public void close() throws IOException {
        if (columns != null) {
            columns.close();
        }
    }

    private FileChannel spool() {
        FileChannel file = Spool.open();
        columns = file;
        try {
            checkLength(in.transferTo(Channels.newOutputStream(file)));
        } catch (IOException e) {
            throw Spool.failure(e);
        }
        return file;
    }

    private void readBand(FileChannel file) throws IOException {
        int width = header.type().width();
        int rows = (int) Math.min(bandRows, header.rows() - next);
        for (int column = 0; column < header.dimensions(); column++) {
            ByteBuffer part = band.slice(column * bandRows * width, rows * width);
            long start = columnsStart + (column * header.rows() + next) * width;
            while (part.hasRemaining()) {
                if (file.read(part, start + part.position()) < 0) {
                    throw origin.failure(next, "the file shrank while it was read");
                }
            }
        }
    }

    private void checkLength(long bytes) {
        long stated = header.rows() * header.rowBytes();
        if (bytes != stated) {
            throw origin.failure(
                    "its header states " + header.rows() + " rows in " + stated + " bytes, but it holds " + bytes
                            + (bytes < stated
                                    ? "; it is cut short"
                                    : "; were several arrays saved to it, or are its numbers of another type?"));
        }
    }
}
