package dunlin.persistence.context;

import java.nio.ByteBuffer;
import java.util.zip.CRC32;
import java.util.zip.CRC32C;

/** How a namespace is cut into the pages of a checkpoint. */
public final class Pages {
    /** With its row, a page just fills an SQLite page, and two fill a PostgreSQL block. */
    public static final int BYTES = 3968;

    private Pages() {}

    public static int count(long length) {
        return (int) Math.ceilDiv(length, BYTES);
    }

    public static long offset(int page) {
        return (long) page * BYTES;
    }

    /** The last page of a namespace may be short. */
    public static int length(int page, long namespaceLength) {
        return (int) Math.min(BYTES, namespaceLength - offset(page));
    }

    /** Two CRCs, since a checksum also tells a local page from an older or newer version of itself. */
    public static long checksum(ByteBuffer bytes) {
        CRC32C high = new CRC32C();
        CRC32 low = new CRC32();
        high.update(bytes.mark());
        low.update(bytes.reset());
        return high.getValue() << Integer.SIZE | low.getValue();
    }
}
