package dunlin.persistence.objects;

import static dunlin.diskann.memory.Namespace.CODES;
import static org.assertj.core.api.Assertions.assertThat;

import dunlin.diskann.IndexKind;
import dunlin.diskann.IndexSettings;
import dunlin.diskann.Metric;
import dunlin.diskann.Quantization;
import dunlin.persistence.Pools;
import dunlin.persistence.SetSettings;
import dunlin.persistence.bucket.ObjectStoreSettings;
import dunlin.persistence.checkpoint.CheckpointWriter;
import dunlin.persistence.checkpoint.Checkpoints;
import dunlin.persistence.checkpoint.Transfer;
import dunlin.persistence.context.Context;
import dunlin.persistence.context.DataFolder;
import dunlin.persistence.context.MemoryBudget;
import dunlin.persistence.context.NamespaceRegion;
import dunlin.persistence.context.Namespaces;
import dunlin.persistence.context.Pages;
import dunlin.persistence.database.Database;
import dunlin.persistence.format.Manifest;
import dunlin.persistence.jdbc.ClusterTables;
import dunlin.persistence.jdbc.DatabaseManifestStore;
import dunlin.persistence.jdbc.Roster;
import dunlin.persistence.jdbc.pages.DatabasePageStore;
import java.io.File;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** Checkpoints of one namespace, on SQLite and a folder. Nothing runs in the background. */
abstract class StoreSuite {
    static final long SET = 1;
    private static final SetSettings SETTINGS =
            new SetSettings(new IndexSettings(8, Metric.L2, Quantization.Q8, IndexKind.FLAT, 4, 1), 0, 0, false, 0);

    @TempDir
    Path folder;

    Database database;
    ClusterTables tables;
    UnreliableBucket bucket;
    ObjectStore store;
    Checkpoints checkpoints;
    private final Pools pools = new Pools();
    private final Random random = new Random(1);
    private final List<Runnable> cleanUps = new ArrayList<>(List.of(pools::close));
    private DataFolder data;
    private Namespaces source;
    private Manifest last;

    @BeforeEach
    void startWithoutAStore() {
        data = DataFolder.open(folder.resolve("data"));
        tables = connect("sets.db");
        database = tables.database();
        assertThat(tables.roster().found(identity(tables))).isTrue();
        database.write(sql -> sql.update(
                "INSERT INTO vector_set (id, db, name, slot, first_seq, head) VALUES (1, 0, x'01', 0, 1, 0)"));
        checkpoints = new Checkpoints(new DatabaseManifestStore(database), new DatabasePageStore(database), () -> {});
        source = newNamespaces();
    }

    @AfterEach
    void close() {
        cleanUps.reversed().forEach(Runnable::run);
        data.close();
    }

    ClusterTables connect(String file) {
        Database opened = Database.open("jdbc:sqlite:" + folder.resolve(file));
        cleanUps.add(opened::close);
        return new ClusterTables(opened, Runnable::run);
    }

    static Roster.Identity identity(ClusterTables node) {
        String name = "node" + node.self();
        return new Roster.Identity(node.self(), node.self(), name, name, List.of(), name, name, "1");
    }

    ObjectStore open(ClusterTables node, String prefix, Duration retention) {
        var settings = new ObjectStoreSettings("file:" + folder.resolve(prefix), retention, Map.of());
        bucket = new UnreliableBucket(settings.open());
        return new ObjectStore(bucket, settings, node, "folder" + node.self(), pools, () -> {});
    }

    void turnOn() {
        turnOn(Duration.ZERO);
    }

    void turnOn(Duration retention) {
        store = open(tables, "store", retention);
        checkpoints = new Checkpoints(new DatabaseManifestStore(database), store.pages(), () -> {});
        store.round();
    }

    /** Changes these pages, and takes a checkpoint. */
    Manifest write(IntStream pages) {
        NamespaceRegion region = source.region(CODES);
        pages.forEach(page -> {
            if (Pages.offset(page + 1) > region.length()) {
                region.grow(Pages.offset(page + 1)).run();
            }
            byte[] bytes = new byte[Pages.BYTES];
            random.nextBytes(bytes);
            region.willWrite(Pages.offset(page), bytes.length);
            region.buffer(Pages.offset(page), bytes.length).put(bytes);
        });
        CheckpointWriter writer = checkpoints.begin(SET, source, last);
        writer.freeze();
        last = writer.write(SETTINGS, 0, 0, 0, () -> false);
        return last;
    }

    /** Leaves only what the last checkpoint needs. */
    void trim() {
        assertThat(checkpoints.pruneBefore(SET, last)).isTrue();
        store.round();
    }

    /** It fails unless every page has its checksum. */
    void assertLoads(long setId, Manifest manifest) {
        assertThat(checkpoints.load(setId, manifest, newNamespaces(), Transfer.AT_ONCE, pools.background(), 2))
                .isEqualTo(manifest.table(CODES).pages());
    }

    long count(String rows) {
        return database.read(sql -> sql.number("SELECT COUNT(*) FROM " + rows));
    }

    Path objectFolder() {
        return folder.resolve("store").resolve(tables.roster().databaseId());
    }

    List<File> objects() {
        return Stream.ofNullable(objectFolder().toFile().listFiles())
                .flatMap(Stream::of)
                .toList();
    }

    private Namespaces newNamespaces() {
        Namespaces namespaces = new Namespaces(
                new Context((long) Context.NAMESPACES * cleanUps.size()), data, new MemoryBudget(Long.MAX_VALUE));
        cleanUps.add(namespaces::free);
        return namespaces;
    }
}
