package dunlin.storage;

import static org.assertj.core.api.Assertions.assertThat;

import dunlin.actors.StoreOptions;
import dunlin.cluster.Applicant;
import dunlin.diskann.IndexKind;
import dunlin.load.Capacity;
import dunlin.persistence.bucket.ObjectStoreSettings;
import dunlin.service.Limits;
import dunlin.service.SetOptions;
import dunlin.service.Write;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.ZipOutputStream;

/**
 * The sets of {@code format-3-kinds.zip}, and the program that made them: one for each of the newer kinds of index, with its pages
 * in a folder of objects. Like {@link FormatSamples}, it must never be made again.
 */
final class KindSamples {
    static final List<IndexKind> KINDS = List.of(IndexKind.HNSW, IndexKind.IVF_PQ, IndexKind.SCANN);
    static final int SIZE = 1300;

    private KindSamples() {}

    static Ledger expected(IndexKind kind) {
        Ledger set = new Ledger(kind.name(), 8);
        IntStream.range(0, SIZE).forEach(number -> set.seeds.put(Ledger.name(number), set.nextSeed()));
        return set;
    }

    static LocalNode start(Path data) {
        var store = new ObjectStoreSettings("file:" + data.resolve("objects"), Duration.ZERO, Map.of());
        return new LocalNode(new StoreOptions(
                data,
                null,
                new Applicant(null, List.of(), "1"),
                Limits.DEFAULT,
                StorageSuite.AMPLE,
                Capacity.DEFAULT_READ_TIMEOUT,
                Optional.of(store)));
    }

    /** Takes an empty folder to work in, and the archive to write. */
    public static void main(String[] arguments) throws IOException {
        Path data = Path.of(arguments[0]);
        Path copy = data.resolve("copy.db");
        Tables tables = new Tables("jdbc:sqlite:" + data.resolve("dunlin.db"));
        try (LocalNode node = start(data)) {
            for (IndexKind kind : KINDS) {
                Ledger set = expected(kind);
                node.run(
                        set.key,
                        new Write.Put(
                                set.putOf(set.seeds).elements(), new SetOptions(null, null, kind, 8, 24, 0), false));
            }
            StorageSuite.eventually(() -> assertThat(tables.count("journal")
                            + tables.count("checkpoint_page")
                            + tables.count("stored_object WHERE users < 1"))
                    .isZero());
        }
        tables.execute("UPDATE object_store SET location = 'file:/objects'");
        tables.execute("VACUUM INTO ?", copy.toString());
        try (var zip = new ZipOutputStream(Files.newOutputStream(Path.of(arguments[1])));
                Stream<Path> files = Files.walk(data.resolve("objects"))) {
            FormatSamples.add(zip, "dunlin.db", copy);
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                FormatSamples.add(zip, data.relativize(file).toString(), file);
            }
        }
    }
}
