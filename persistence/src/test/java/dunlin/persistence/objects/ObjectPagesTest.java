package dunlin.persistence.objects;

import static java.util.stream.IntStream.range;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dunlin.diskann.memory.Namespace;
import dunlin.persistence.StorageException;
import dunlin.persistence.checkpoint.Generation;
import dunlin.persistence.checkpoint.LoadHold;
import dunlin.persistence.format.Manifest;
import dunlin.persistence.format.PageKey;
import dunlin.persistence.format.PageTable;
import dunlin.persistence.jdbc.ClusterTables;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ObjectPagesTest extends StoreSuite {
    @Test
    void checkpointsShareObjectsAndLeaveNoPageInTheDatabase() {
        turnOn();
        Manifest first = write(range(0, 2100));
        assertThat(objects()).hasSize(3);
        Manifest second = write(IntStream.of(5, 2000));

        assertThat(objects()).hasSize(4);
        assertThat(count("checkpoint_page")).isZero();
        assertLoads(SET, first);
        assertLoads(SET, second);
    }

    @Test
    void randomChangesKeepTheStoreNearTheSizeOfTheSet() {
        turnOn();
        Random random = new Random(2);
        write(range(0, 1500));
        for (int round = 0; round < 40; round++) {
            Manifest manifest = write(random.ints(1 + random.nextInt(round % 8 == 0 ? 900 : 60), 0, 1500));
            trim();
            assertThat(objects()).hasSizeLessThan(16).hasSize((int) count("stored_object"));
            assertThat(objects().stream().mapToLong(File::length).sum()).isLessThan(2 * manifest.bytes());
            assertLoads(SET, manifest);
        }
    }

    @Test
    void unusedObjectStaysForItsRetention() {
        turnOn(Duration.ofHours(1));
        write(range(0, 10));
        write(range(0, 10));
        trim();
        assertThat(objects()).hasSize(2);

        database.write(sql -> sql.update("UPDATE stored_object SET changed_at = 0"));
        store.round();
        assertThat(objects()).hasSize(1);
    }

    @Test
    void copySharesObjectsUntilBothSetsAreGone() {
        turnOn();
        write(range(0, 1100));
        Manifest copied = write(IntStream.of(3, 1090));
        write(IntStream.of(3));
        List<File> before = objects();
        database.write(
                sql -> sql.update(
                        "INSERT INTO vector_set (id, db, name, slot, first_seq, head, generation, deleted) VALUES (2, 0, x'02', 0, 1, 0, 2, TRUE)"));
        for (int attempt = 0; attempt < 2; attempt++) {
            checkpoints.copyPages(
                    SET,
                    copied,
                    new Generation(2, 2),
                    (_, fetched) -> assertThat(fetched).isZero());
        }
        assertThat(objects()).isEqualTo(before);
        assertThat(store.pages().read(2, List.of(new PageKey(3, PageTable.number(Namespace.CODES, 3)))))
                .isEmpty();

        store.pages().deleteAll(List.of(SET));
        store.round();
        assertLoads(2, copied);
        store.pages().deleteAll(List.of(2L));
        store.round();
        assertThat(objects()).isEmpty();
        assertThat(count("stored_object")).isZero();
    }

    @Test
    void pagesMoveOverOnceEveryNodeHasTheStore() {
        ClusterTables without = connect("sets.db");
        assertThat(without.roster().join(identity(without), tables.self())).isTrue();
        Manifest first = write(range(0, 1100));
        turnOn();
        Manifest second = write(range(1000, 1200));
        assertThat(objects()).isEmpty();

        without.roster().leave(without.self());
        database.write(sql -> sql.update("DELETE FROM cluster_node WHERE id <> ?", tables.self()));
        bucket.afterPut = () -> assertLoads(SET, second);
        store.round();

        assertThat(count("checkpoint_page")).isZero();
        assertLoads(SET, first);
        assertLoads(SET, second);
        assertThatThrownBy(() -> without.roster().join(identity(without), tables.self()))
                .hasMessageContaining("start with --object-store file:");
    }

    @Test
    void objectThatDoesNotReadBackIsNeverUsed() {
        turnOn();
        write(range(0, 10));
        bucket.badReads.set(1);
        assertThatThrownBy(() -> write(range(0, 5))).hasMessageContaining("does not return what was just written");
        store.round();

        assertThat(checkpoints.generations(SET)).containsExactly(1);
        assertThat(objects()).hasSize(1);
        assertLoads(SET, write(IntStream.empty()));
    }

    @Test
    void badAnswerIsAskedForAgainAndNeverCompacted() {
        turnOn();
        write(range(0, 10));
        Manifest manifest = write(range(0, 8));
        bucket.badReads.set(1);
        trim();
        assertThat(objects()).hasSize(2);

        bucket.badReads.set(2);
        assertLoads(SET, manifest);
        bucket.badReads.set(100);
        assertThatThrownBy(() -> assertLoads(SET, manifest)).hasMessageContaining("damaged");
    }

    @Test
    void objectThatWasGivenUpUnderItsWriterIsNotUsedAndIsFoundAgain() throws IOException {
        turnOn();
        bucket.afterPut = () -> database.write(sql -> sql.update("UPDATE stored_object SET users = 0"));
        assertThatThrownBy(() -> write(range(0, 10)))
                .hasMessage(StorageException.fenced().getMessage());
        bucket.afterPut = () -> {};
        Manifest manifest = write(IntStream.empty());
        Files.writeString(objectFolder().resolve("landed-late"), "x");

        store.keeper.adoptOrphans();
        store.round();

        assertThat(objects()).hasSize(1);
        assertLoads(SET, manifest);
    }

    @Test
    void loadUnderWayKeepsItsCheckpoint() {
        turnOn();
        Manifest loading = write(range(0, 1100));
        try (LoadHold hold = checkpoints.newHold(SET)) {
            hold.keep(loading);
            write(range(0, 1100));
            write(range(0, 10));
            store.round();
            assertLoads(SET, loading);
        }
        trim();
        assertThat(checkpoints.generations(SET)).containsExactly(3);
    }

    @Test
    void outageIsNoDamageAndPrunesNothing() throws IOException {
        turnOn();
        write(range(0, 10));
        Manifest manifest = write(range(0, 10));
        Files.move(folder.resolve("store"), folder.resolve("away"));
        store.probe();

        assertThat(store.trouble()).hasValue("the object store cannot be used: its folder is gone");
        assertThatThrownBy(() -> write(range(0, 1))).hasMessageContaining("its folder is gone");
        Files.createDirectory(folder.resolve("store"));
        store.probe();
        assertThatThrownBy(() -> assertLoads(SET, manifest)).hasMessageContaining("none of this cluster's objects");

        Files.move(folder.resolve("away"), folder.resolve("store"), StandardCopyOption.REPLACE_EXISTING);
        store.probe();
        assertLoads(SET, manifest);
        assertLoads(SET, write(IntStream.empty()));
    }
}
