package dunlin.persistence.checkpoint;

import static dunlin.diskann.memory.Namespace.CODES;
import static dunlin.diskann.memory.Namespace.VECTORS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dunlin.diskann.Bytes;
import dunlin.diskann.IndexKind;
import dunlin.diskann.IndexSettings;
import dunlin.diskann.Metric;
import dunlin.diskann.Quantization;
import dunlin.diskann.memory.Namespace;
import dunlin.diskann.memory.NoRoomException;
import dunlin.persistence.SetSettings;
import dunlin.persistence.StorageException;
import dunlin.persistence.context.Context;
import dunlin.persistence.context.DataFolder;
import dunlin.persistence.context.MemoryBudget;
import dunlin.persistence.context.NamespaceRegion;
import dunlin.persistence.context.Namespaces;
import dunlin.persistence.context.Pages;
import dunlin.persistence.format.Manifest;
import dunlin.persistence.format.PageKey;
import dunlin.persistence.format.PageTable;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CheckpointsTest {
    private static final long SET = 7;
    private static final long DIGEST = 99;
    private static final SetSettings SETTINGS = new SetSettings(
            new IndexSettings(8, Metric.COSINE, Quantization.Q8, IndexKind.GRAPH, IndexSettings.MIN_M, 1),
            0,
            0,
            false,
            0);

    private final MemoryManifestStore manifests = new MemoryManifestStore();
    private final MemoryPageStore store = new MemoryPageStore();
    private final AtomicInteger prunings = new AtomicInteger();
    private final Checkpoints checkpoints = new Checkpoints(manifests, store, prunings::incrementAndGet);
    private final Random random = new Random(1);
    private final List<Namespaces> opened = new ArrayList<>();
    private DataFolder folder;
    private Namespaces source;

    /** The codes are three whole pages and a short one. Page 2 is never written. */
    @BeforeEach
    void fillSource(@TempDir Path data) {
        folder = DataFolder.open(data);
        source = newNamespaces();
        source.loaded();
        source.region(CODES).grow(Pages.offset(3) + 100).run();
        scribble(CODES, 0, 1, 3);
    }

    @AfterEach
    void free() {
        opened.forEach(Namespaces::free);
        folder.close();
    }

    @Test
    void checkpointLoadsIntoAnotherContext() {
        checkpoint(null, 5);

        Manifest stored = checkpoints.newest(SET).orElseThrow();
        assertThat(stored.settings()).isEqualTo(SETTINGS);
        assertThat(stored.watermark()).isEqualTo(5);
        assertThat(stored.digest()).hasValue(DIGEST);
        assertThat(loadedCodes(stored)).isEqualTo(contents(source, CODES));
    }

    @Test
    void laterCheckpointStoresOnlyThePagesThatDiffer() {
        Manifest first = checkpoint(null, 1);
        scribble(CODES, 1);
        source.region(CODES).willWrite(0, 1);

        Manifest second = checkpoint(first, 2);

        assertThat(store.keys()).filteredOn(key -> key.generation() == 2).containsExactly(codesPage(2, 1));
        assertThat(loadedCodes(second)).isEqualTo(contents(source, CODES));
    }

    @Test
    void writeAfterTheFreezeGoesToTheNextCheckpoint() {
        byte[] atFreeze = contents(source, CODES);
        CheckpointWriter writer = frozen(null);
        scribble(CODES, 0, 3);

        Manifest first = writer.write(SETTINGS, 1, DIGEST, 0, () -> false);

        assertThat(loadedCodes(first)).isEqualTo(atFreeze);
        assertThat(loadedCodes(checkpoint(first, 2))).isEqualTo(contents(source, CODES));
    }

    @Test
    void pruningKeepsTwoWholeCheckpointsAndTheEventsSinceTheOlder() {
        Manifest first = checkpoint(null, 10);
        scribble(CODES, 1);
        byte[] atSecond = contents(source, CODES);
        Manifest second = checkpoint(first, 20);
        scribble(CODES, 1);

        Manifest third = checkpoint(second, 30);

        assertThat(checkpoints.generations(SET)).containsExactly(3, 2);
        assertThat(store.keys()).doesNotContain(codesPage(1, 1));
        assertThat(manifests.journalPrunedTo).isEqualTo(20);
        assertThat(prunings).hasValue(2);
        assertThat(loadedCodes(second)).isEqualTo(atSecond);
        assertThat(loadedCodes(third)).isEqualTo(contents(source, CODES));
    }

    @Test
    void checkpointWhoseBaseWasPrunedElsewhereSharesAndPrunesNothing() {
        Manifest first = checkpoint(null, 1);
        manifests.manifests.clear();
        store.deleteAll(List.of(SET));

        Manifest second = checkpoint(first, 2);

        assertThat(prunings).hasValue(0);
        assertThat(loadedCodes(second)).isEqualTo(contents(source, CODES));
    }

    @Test
    void pagesOfACancelledCheckpointGoToTheNext() {
        Manifest first = checkpoint(null, 1);
        scribble(CODES, 0, 1);
        AtomicInteger asked = new AtomicInteger();

        assertFails(
                StorageException.Kind.FENCED,
                () -> frozen(first).write(SETTINGS, 2, DIGEST, 0, () -> asked.incrementAndGet() > 1));

        assertThat(checkpoints.generations(SET)).containsExactly(1);
        assertThat(loadedCodes(checkpoint(first, 2))).isEqualTo(contents(source, CODES));
    }

    @Test
    void pagesOfAFencedCheckpointArePrunedByTheNext() {
        Manifest first = checkpoint(null, 1);
        scribble(CODES, 0);
        CheckpointWriter overtaken = frozen(first);
        manifests.begin(SET);

        assertFails(StorageException.Kind.FENCED, () -> overtaken.write(SETTINGS, 2, DIGEST, 0, () -> false));
        assertThat(store.keys()).contains(codesPage(2, 0));

        assertThat(loadedCodes(checkpoint(first, 2))).isEqualTo(contents(source, CODES));
        assertThat(store.keys()).doesNotContain(codesPage(2, 0));
    }

    @Test
    void storeWithoutRoomGetsNoPage() {
        store.room = Pages.BYTES;

        assertThatThrownBy(() -> checkpoint(null, 1)).isInstanceOf(NoRoomException.class);

        assertThat(store.pages).isEmpty();
        assertThat(checkpoints.newest(SET)).isEmpty();
    }

    @Test
    void loadFetchesOnlyTheLocalPagesThatAreWrong() {
        Manifest manifest = checkpoint(null, 1);
        byte[] stored = contents(source, CODES);
        scribble(CODES, 1);
        source.save();
        Namespaces restarted = open(source.context());
        AtomicLong fetchedBytes = new AtomicLong();

        int fetched = checkpoints.load(
                SET, manifest, restarted, (_, bytes) -> fetchedBytes.addAndGet(bytes), Runnable::run, 0);

        assertThat(fetched).isEqualTo(1);
        assertThat(fetchedBytes).hasValue(Pages.BYTES);
        assertThat(contents(restarted, CODES)).isEqualTo(stored);
    }

    @Test
    void wrongOrMissingPageIsDamage() {
        Manifest manifest = checkpoint(null, 1);
        MemoryPageStore.Address page = new MemoryPageStore.Address(SET, codesPage(1, 1));

        store.pages.put(page, Bytes.wrap(new byte[Pages.BYTES]));
        assertFails(StorageException.Kind.DAMAGED, () -> loadedCodes(manifest));

        store.pages.remove(page);
        assertFails(StorageException.Kind.DAMAGED, () -> loadedCodes(manifest));
    }

    @Test
    void damagedManifestIsNotReportedAsTheNewest() {
        checkpoint(null, 1);
        manifests.manifests.put(1, Bytes.utf8("not a manifest at all"));

        assertThat(checkpoints.newest(SET)).isEmpty();
        assertFails(StorageException.Kind.DAMAGED, () -> checkpoints.manifest(SET, 1));
    }

    @Test
    void helpersLoadVectorsAndTheirFailuresReachTheCaller() {
        source.region(VECTORS).grow(Pages.offset(1_100)).run();
        scribble(VECTORS, 0, 511, 512, 1_099);
        Manifest manifest = checkpoint(null, 1);
        Namespaces loaded = newNamespaces();

        checkpoints.load(SET, manifest, loaded, Transfer.AT_ONCE, Thread.ofPlatform()::start, 2);
        assertThat(contents(loaded, VECTORS)).isEqualTo(contents(source, VECTORS));

        // A helper that runs on this thread has all the vectors to itself, so it is the one that meets the gap.
        store.pages.remove(new MemoryPageStore.Address(SET, new PageKey(1, PageTable.number(VECTORS, 512))));
        assertFails(
                StorageException.Kind.DAMAGED,
                () -> checkpoints.load(SET, manifest, newNamespaces(), Transfer.AT_ONCE, Runnable::run, 1));
    }

    private Manifest checkpoint(@Nullable Manifest last, long watermark) {
        return frozen(last).write(SETTINGS, watermark, DIGEST, 0, () -> false);
    }

    private CheckpointWriter frozen(@Nullable Manifest last) {
        CheckpointWriter writer = checkpoints.begin(SET, source, last);
        writer.freeze();
        return writer;
    }

    private byte[] loadedCodes(Manifest manifest) {
        Namespaces loaded = newNamespaces();
        checkpoints.load(SET, manifest, loaded, Transfer.AT_ONCE, Runnable::run, 0);
        return contents(loaded, CODES);
    }

    private void scribble(Namespace namespace, int... pages) {
        NamespaceRegion region = source.region(namespace);
        for (int page : pages) {
            byte[] bytes = new byte[Pages.length(page, region.length())];
            random.nextBytes(bytes);
            region.willWrite(Pages.offset(page), bytes.length);
            region.buffer(Pages.offset(page), bytes.length).put(bytes);
        }
    }

    private Namespaces newNamespaces() {
        return open(new Context((opened.size() + 1L) * Context.NAMESPACES));
    }

    private Namespaces open(Context context) {
        opened.add(new Namespaces(context, folder, new MemoryBudget(Long.MAX_VALUE)));
        return opened.getLast();
    }

    private static byte[] contents(Namespaces namespaces, Namespace namespace) {
        NamespaceRegion region = namespaces.region(namespace);
        byte[] bytes = new byte[(int) region.length()];
        region.buffer(0, bytes.length).get(bytes);
        return bytes;
    }

    private static PageKey codesPage(int generation, int page) {
        return new PageKey(generation, PageTable.number(CODES, page));
    }

    private static void assertFails(StorageException.Kind kind, Runnable work) {
        assertThatThrownBy(work::run)
                .isInstanceOfSatisfying(
                        StorageException.class, e -> assertThat(e.kind()).isEqualTo(kind));
    }
}
