package dunlin.persistence.jdbc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dunlin.diskann.Bytes;
import dunlin.persistence.StorageException;
import dunlin.persistence.checkpoint.Generation;
import dunlin.persistence.checkpoint.ManifestStore;
import dunlin.persistence.checkpoint.PageStore;
import dunlin.persistence.checkpoint.PageStore.Page;
import dunlin.persistence.database.Database;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The database's page store and manifest store, which share one fence. */
class CheckpointTablesTest {
    private static final long HEAD = 5;
    private static final byte[] MANIFEST = {1, 2, 3};
    private static final List<Page> PAGES =
            List.of(new Page(1, Bytes.utf8("a")), new Page(2, Bytes.utf8("b")), new Page(3, Bytes.utf8("c")));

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

        assertThat(pages.read(first, 2, 3)).containsExactlyInAnyOrder(PAGES.get(1), PAGES.get(2));
    }

    @Test
    void pruningAndDeletingSpareOtherSets() {
        Generation first = withPages(1);
        Generation other = withPages(2);

        pages.prune(manifests.begin(1), key -> key.number() == 2);
        assertThat(allPages(first)).containsExactly(PAGES.get(1));

        pages.deleteAll(List.of(1L));
        assertThat(allPages(first)).isEmpty();
        assertThat(allPages(other)).containsExactlyInAnyOrderElementsOf(PAGES);
    }

    @Test
    void overtakenGenerationChangesNothing() {
        Generation stale = manifests.begin(1);
        Generation latest = withPages(1);
        manifests.finish(latest, MANIFEST, HEAD);

        assertFenced(() -> pages.add(stale, PAGES));
        assertFenced(() -> pages.prune(stale, _ -> false));
        assertFenced(() -> manifests.keepOnly(stale, List.of(stale.number())));
        assertFenced(() -> manifests.pruneJournal(stale, HEAD));
        assertFenced(() -> manifests.finish(stale, MANIFEST, HEAD));

        assertThat(allPages(stale)).isEmpty();
        assertThat(allPages(latest)).containsExactlyInAnyOrderElementsOf(PAGES);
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
        pages.add(generation, PAGES);
        return generation;
    }

    private List<Page> allPages(Generation generation) {
        return pages.read(generation, 0, Long.MAX_VALUE);
    }

    private static void assertFenced(Runnable work) {
        assertThatThrownBy(work::run).hasMessage(StorageException.fenced().getMessage());
    }
}
