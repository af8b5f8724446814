package dunlin.persistence.jdbc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dunlin.diskann.Bytes;
import dunlin.persistence.StorageException;
import dunlin.persistence.checkpoint.Generation;
import dunlin.persistence.checkpoint.ManifestStore;
import dunlin.persistence.checkpoint.PageStore;
import dunlin.persistence.database.Database;
import dunlin.persistence.format.PageKey;
import dunlin.persistence.jdbc.pages.DatabasePageStore;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The database's page store and manifest store, which share one fence. */
class CheckpointTablesTest {
    private static final long HEAD = 5;
    private static final byte[] MANIFEST = {1, 2, 3};

    private Database database;
    private ManifestStore manifests;
    private PageStore pages;

    @BeforeEach
    void createTwoSets(@TempDir Path folder) {
        database = Database.open("jdbc:sqlite:" + folder.resolve("sets.db"));
        manifests = new DatabaseManifestStore(database);
        pages = new DatabasePageStore(database);
        database.write(sql -> sql.update(
                "INSERT INTO vector_set (id, db, name, slot, first_seq, head)"
                        + " VALUES (1, 0, x'01', 0, 1, ?), (2, 0, x'02', 0, 1, ?)",
                HEAD,
                HEAD));
    }

    @AfterEach
    void close() {
        database.close();
    }

    @Test
    void readGivesTheRangeOfOneGenerationOfOneSet() {
        Generation first = withPages(1);
        withPages(1);
        withPages(2);

        assertThat(pages.read(1, List.of(key(first, 2), key(first, 3)))).containsOnlyKeys(key(first, 2), key(first, 3));
    }

    @Test
    void pruningAndDeletingSpareOtherSets() {
        Generation first = withPages(1);
        Generation other = withPages(2);

        pages.prune(manifests.begin(1), key -> key.number() == 2);
        assertThat(allPages(first)).containsOnlyKeys(key(first, 2));

        pages.deleteAll(List.of(1L));
        assertThat(allPages(first)).isEmpty();
        assertThat(allPages(other)).isEqualTo(pagesOf(other));
    }

    @Test
    void overtakenGenerationChangesNothing() {
        Generation stale = manifests.begin(1);
        Generation latest = withPages(1);
        manifests.finish(latest, MANIFEST, HEAD);

        assertFenced(() -> pages.add(stale, pagesOf(stale)));
        assertFenced(() -> pages.prune(stale, _ -> false));
        assertFenced(() -> manifests.keepOnly(stale, List.of(stale.number())));
        assertFenced(() -> manifests.pruneJournal(stale, HEAD));
        assertFenced(() -> manifests.finish(stale, MANIFEST, HEAD));

        assertThat(allPages(stale)).isEmpty();
        assertThat(allPages(latest)).isEqualTo(pagesOf(latest));
        assertThat(manifests.generations(1)).containsExactly(latest.number());
        assertThat(manifests.read(latest)).isEqualTo(Bytes.wrap(MANIFEST));
    }

    @Test
    void manifestIsRefusedUnlessTheJournalLeadsOnFromIt() {
        Generation generation = manifests.begin(1);
        database.write(sql -> sql.update("INSERT INTO journal (set_id, seq, event) VALUES (1, ?, x'00')", HEAD));

        assertFenced(() -> manifests.finish(generation, MANIFEST, HEAD - 2));
        manifests.finish(generation, MANIFEST, HEAD - 1);

        assertThat(manifests.generations(1)).containsExactly(generation.number());
    }

    @Test
    void deletedSetTakesNoCheckpointAndIsPurgedOfItsPages() {
        Generation generation = withPages(1);
        database.write(sql -> sql.update("UPDATE vector_set SET deleted = TRUE WHERE id = 1"));

        assertFenced(() -> manifests.finish(generation, MANIFEST, HEAD));
        assertFenced(() -> manifests.begin(1));

        assertThat(new Purge(database, new Contexts(database, "folder"), pages).step(_ -> {}))
                .isTrue();
        assertThat(allPages(generation)).isEmpty();
    }

    private Generation withPages(long setId) {
        Generation generation = manifests.begin(setId);
        pages.add(generation, pagesOf(generation));
        return generation;
    }

    private Map<PageKey, Bytes> allPages(Generation generation) {
        return pages.read(
                generation.setId(),
                pagesOf(generation).keySet().stream().sorted().toList());
    }

    private static Map<PageKey, Bytes> pagesOf(Generation generation) {
        return Map.of(
                key(generation, 1),
                Bytes.utf8("a"),
                key(generation, 2),
                Bytes.utf8("b"),
                key(generation, 3),
                Bytes.utf8("c"));
    }

    private static PageKey key(Generation generation, long number) {
        return new PageKey(generation.number(), number);
    }

    private static void assertFenced(Runnable work) {
        assertThatThrownBy(work::run).hasMessage(StorageException.fenced().getMessage());
    }
}
