package dunlin.ops.transfer;

import dunlin.ops.transfer.row.Format;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say how to write a file. */
public final class WriteOptions {
    @Option(
            names = "--format",
            paramLabel = "FORMAT",
            description = "One of " + Format.WRITTEN + ". Default: by the file's name, and jsonl for -.")
    @Nullable
    Format format;

    @Option(names = "--gzip", description = "Compresses, as a name that ends in .gz does.")
    boolean gzip;

    @Option(names = "--overwrite", description = "Replaces files that exist.")
    boolean overwrite;

    @Option(
            names = "--side-file",
            paramLabel = "FILE",
            description = "Where ids, attributes and settings go, as JSON Lines, if the format has no place for them."
                    + " Default: FILE" + Format.SIDE_FILE_SUFFIX + ".")
    @Nullable
    String sideFile;

    @Option(names = "--no-side-file", description = "Leaves out whatever the format has no place for.")
    boolean noSideFile;
}
