package dunlin.ops.transfer.stream;

import dunlin.ops.transfer.row.TransferFailure;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;

/** Room on disk for what would not fit in memory. */
public final class Spool {
    private Spool() {}

    /** A file that goes when it is closed, or when the process ends in any way. */
    public static FileChannel open() {
        try {
            return FileChannel.open(
                    Files.createTempFile("dunlin", ".spool"),
                    StandardOpenOption.READ,
                    StandardOpenOption.WRITE,
                    StandardOpenOption.DELETE_ON_CLOSE);
        } catch (IOException e) {
            throw failure(e);
        }
    }

    /** Reads a file from an offset. Several such streams can read one file at once, and closing one does nothing. */
    public static InputStream from(FileChannel file, long offset) {
        return new InputStream() {
            private long position = offset;

            @Override
            public int read() throws IOException {
                byte[] one = new byte[1];
                return read(one, 0, 1) < 0 ? -1 : Byte.toUnsignedInt(one[0]);
            }

            @Override
            public int read(byte[] into, int start, int most) throws IOException {
                int count = file.read(ByteBuffer.wrap(into, start, most), position);
                position += Math.max(0, count);
                return count;
            }
        };
    }

    public static TransferFailure failure(IOException e) {
        return new TransferFailure("cannot write a temporary file in " + System.getProperty("java.io.tmpdir") + ": "
                + TransferFailure.reason(e) + "; DUNLIN_JAVA_OPTS=-Djava.io.tmpdir=DIR names another folder");
    }
}
