package dunlin.storage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.zip.ZipOutputStream;

/**
 * The program that made {@code format-3-names.zip}: two renamed sets with a history, and an alias of each. Like those of
 * {@link FormatSamples}, the archive must never be made again.
 */
final class NameSamples {
    static final int DIMENSIONS = 12;
    static final int SIZE = 50;
    static final long HISTORY_SECONDS = 3600;
    static final List<Integer> PARTITIONS = List.of(1, 3);

    private NameSamples() {}

    /** Takes an empty folder to work in, and the archive to write. */
    public static void main(String[] arguments) throws IOException {
        Path data = Path.of(arguments[0], "data");
        try (LocalNode node = new LocalNode(data, null, StorageSuite.AMPLE)) {
            for (int partitions : PARTITIONS) {
                Ledger set = LiveSetSuite.created(node, "before-" + partitions, DIMENSIONS, partitions, SIZE);
                LiveSetSuite.keepHistory(node, set, HISTORY_SECONDS);
                LiveSetSuite.alias(node, "alias-" + partitions, set);
                LiveSetSuite.rename(node, set, "after-" + partitions);
            }
        }
        Path database = Path.of(arguments[0], "copy.db");
        new Tables("jdbc:sqlite:" + data.resolve("dunlin.db")).execute("VACUUM INTO ?", database.toString());
        try (var zip = new ZipOutputStream(Files.newOutputStream(Path.of(arguments[1])))) {
            FormatSamples.add(zip, "dunlin.db", database);
        }
    }

    /** What the set of so many partitions holds, under one of its names. */
    static Ledger expected(String prefix, int partitions) {
        Ledger set = new Ledger("before-" + partitions, DIMENSIONS);
        IntStream.range(0, SIZE).forEach(number -> set.seeds.put(Ledger.name(number), set.nextSeed()));
        return set.as(prefix + partitions);
    }
}
