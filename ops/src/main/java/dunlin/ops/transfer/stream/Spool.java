package dunlin.ops.transfer.stream;

import dunlin.ops.transfer.row.TransferFailure;
import java.io.IOException;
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

    public static TransferFailure failure(IOException e) {
        return new TransferFailure("cannot write a temporary file in " + System.getProperty("java.io.tmpdir") + ": "
                + TransferFailure.reason(e) + "; DUNLIN_JAVA_OPTS=-Djava.io.tmpdir=DIR names another folder");
    }
}
