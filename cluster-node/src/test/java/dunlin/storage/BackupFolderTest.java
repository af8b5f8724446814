package dunlin.storage;

import static dunlin.storage.LocalNode.result;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dunlin.diskann.Element;
import dunlin.diskann.IndexSettings;
import dunlin.diskann.Revision;
import dunlin.node.NodeProcess;
import dunlin.ops.backup.BackupWriter;
import dunlin.ops.backup.Extras;
import dunlin.ops.command.client.CommandFailure;
import dunlin.persistence.SetKey;
import dunlin.persistence.SetSettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A backup of format 1 must restore for ever, so never regenerate it. Each test has a copy, and an empty node. */
class BackupFolderTest {
    private static final Path KEPT =
            NodeProcess.projectRoot().resolve("cluster-node/src/test/resources/dunlin/storage/backup-1");

    private static LocalNode node;
    private static Operator operator;

    @TempDir
    Path folder;

    private Path backup;
    private Path index;

    @BeforeAll
    static void start(@TempDir Path data) {
        node = new LocalNode(data, null, StorageSuite.AMPLE);
        operator = new Operator(node.url());
    }

    @AfterAll
    static void stop() {
        node.close();
    }

    @BeforeEach
    void copyAndFlush() throws IOException {
        backup = folder.resolve("backup");
        index = backup.resolve("backup.jsonl");
        try (Stream<Path> files = Files.walk(KEPT)) {
            for (Path file : files.toList()) {
                Files.copy(file, backup.resolve(KEPT.relativize(file)));
            }
        }
        result(node.service.flush(0, SetKey.DATABASES - 1));
    }

    @Test
    void formatOneRestores() {
        assertThat(Operator.OFFLINE.restore(backup, "--verify-only")).contains("Verified 16 sets (45 elements");
        operator.restore(backup);
        Map<SetKey, Oddities.Contents> sets = Oddities.read(node);
        assertThat(sets).hasSize(SetKey.DATABASES);
        for (int database = 0; database < SetKey.DATABASES; database++) {
            Oddities.Contents set = requireNonNull(sets.get(Oddities.key(database)));
            SetSettings settings = set.settings();
            assertThat(settings.keptWhenEmpty()).isEqualTo(database % 2 == 1);
            assertThat(settings.replicas()).isEqualTo(database % 2 == 1 ? database % 4 : 1);
            assertThat(settings.acceptedDimensions()).isEqualTo(4);
            if (database % 5 != 0) {
                assertThat(settings.index())
                        .extracting(IndexSettings::metric, IndexSettings::quantization, IndexSettings::kind)
                        .containsExactly(
                                Oddities.options(database).metric(),
                                Oddities.options(database).quantization(),
                                Oddities.options(database).index());
            }
            assertThat(set.elements()).hasSize(database == Oddities.EMPTY ? 0 : 3);
            for (int i = 0; i < set.elements().size(); i++) {
                Element element = set.elements().get(i);
                Revision revision = requireNonNull(element.revision());
                assertThat(element.name()).isEqualTo(Oddities.NAMES.get(i));
                assertThat(revision.attributes()).isEqualTo(Oddities.ATTRIBUTES.get(i));
                assertThat(revision.version()).isEqualTo(i == 0 ? 2 : 1);
                if (!settings.isProjected()) {
                    assertThat(element.vector()).isEqualTo(Oddities.vector(i));
                }
            }
        }
        Oddities.checkProjection(node);
    }

    @Test
    void changeOrCutAnywhereInAFileIsRefusedBeforeAnySetIsRestored() throws IOException {
        Path lastSet = backup.resolve("sets/000016.set");
        for (Path file : List.of(index, lastSet)) {
            byte[] good = Files.readAllBytes(file);
            for (int at = 0; at < good.length; at += good.length / 40) {
                byte[] changed = good.clone();
                changed[at] ^= 1;
                for (byte[] bad : List.of(changed, Arrays.copyOf(good, at), Arrays.copyOf(good, good.length + 1))) {
                    Files.write(file, bad);
                    assertFails(() -> operator.restore(backup), "the backup is damaged", file.toString());
                }
            }
            Files.write(file, good);
        }
        Files.delete(lastSet);
        assertFails(() -> operator.restore(backup), "000016.set (set '' in db 15) is missing");
        assertFails(() -> Operator.OFFLINE.restore(backup, "--verify-only"), "is missing");
        assertThat(Oddities.read(node)).isEmpty();
        assertThat(operator.restore(backup, "--only-db", "0,1")).contains("Restored 2 sets");
    }

    @Test
    void indexThatLacksASetOrHasANewerFormatIsRefused() throws IOException {
        List<String> lines = Files.readAllLines(index);
        Files.write(
                index, lines.stream().filter(line -> !line.contains("000003")).toList());
        assertFails(() -> operator.restore(backup), "fails its checksum");
        Files.writeString(index, "{\"format\":3}\nanything");
        assertFails(() -> operator.restore(backup), "has format 3, which is newer");
        assertFails(() -> operator.restore(folder), "is not a backup");
        assertFails(() -> operator.restore(folder.resolve("typo")), "does not exist");
    }

    @Test
    void onlyAnUnfinishedBackupIsWrittenOver() throws IOException {
        assertFails(() -> operator.backup(backup), "holds a backup already");
        assertFails(() -> operator.backup(folder), "is not empty");
        assertFails(() -> operator.backup(index), "a file is in the way");

        Path again = folder.resolve("again");
        try (BackupWriter _ = BackupWriter.start(again, new Extras(List.of(), List.of()))) {
            Files.writeString(again.resolve("sets/000007.set"), "half");
            assertFails(() -> operator.backup(again), "another backup is being written");
        }
        assertFails(() -> operator.restore(again), "is unfinished");
        assertThat(operator.backup(again)).contains("Backed up 0 sets");
        assertThat(again.resolve("sets")).isEmptyDirectory();
        assertThat(operator.restore(again)).contains("Restored 0 sets");
    }

    @Test
    void setsAreChosenByKeyAndDatabase() {
        assertFails(() -> operator.restore(backup, "same", "sane"), "the backup has no set 'sane'");
        assertFails(() -> operator.restore(backup, "--only-db", "16"), "from 0 to 15");
        assertFails(() -> operator.restore(backup, "--encoded-keys", "%f"), "not percent-encoded");
        operator.restore(backup, "--encoded-keys", "same", "%FF%00%0A", "--only-db", "0,4,5,6");
        assertThat(Oddities.read(node)).containsOnlyKeys(Oddities.key(0), Oddities.key(4), Oddities.key(6));

        Path some = folder.resolve("some");
        assertFails(() -> operator.backup(some, "same", "--only-db", "4"), "the cluster has no set 'same'");
        assertThat(some).doesNotExist();
        operator.backup(some, "--except-set", "same");
        result(node.service.flush(0, SetKey.DATABASES - 1));
        operator.restore(some);
        assertThat(Oddities.read(node)).containsOnlyKeys(Oddities.key(4));
    }

    @Test
    void restoreWhoseNodeIsKilledShowsOnlyWholeSetsAndCanBeRunAgain() throws InterruptedException {
        Path data = folder.resolve("killed");
        // A set takes three commits, so this one falls after the elements of the second.
        try (NodeProcess doomed =
                NodeProcess.start(data, Map.of("DUNLIN_JAVA_OPTS", "-Ddunlin.crashAt=AFTER_COMMIT:5"))) {
            Operator client = new Operator("http://127.0.0.1:" + doomed.httpPort());
            CompletableFuture<Void> outcome = new CompletableFuture<>();
            Thread thread = Thread.ofPlatform()
                    .start(() -> outcome.completeAsync(
                            () -> {
                                assertFails(() -> client.restore(backup, "--parallel-sets", "1"), "interrupted");
                                return null;
                            },
                            Runnable::run));
            doomed.awaitExit();
            thread.interrupt();
            result(outcome);
            thread.join();
        }
        try (LocalNode again = new LocalNode(data, null, StorageSuite.AMPLE)) {
            assertThat(Oddities.read(again)).containsOnlyKeys(Oddities.key(0));
            assertThat(new Operator(again.url()).restore(backup)).contains("Restored 15 sets", "already there: 1 set");
            operator.restore(backup);
            assertThat(Oddities.read(again)).isEqualTo(Oddities.read(node));
        }
    }

    private static void assertFails(Runnable command, String... words) {
        assertThatThrownBy(command::run).isInstanceOf(CommandFailure.class).hasMessageContainingAll(words);
    }
}
