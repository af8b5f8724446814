package dunlin.storage;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dunlin.persistence.StartFailure;
import dunlin.persistence.context.Context;
import dunlin.persistence.context.Pages;
import dunlin.service.Refusal;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.Test;

class DamageTest extends StorageSuite {
    private static final Consumer<ByteBuffer> FLIP = bytes -> bytes.put(20, (byte) ~bytes.get(20));

    /** Raises the version of an envelope, and seals it again. */
    private static final Consumer<ByteBuffer> FROM_THE_FUTURE = bytes -> {
        CRC32C checksum = new CRC32C();
        checksum.update(bytes.putInt(8, 99).slice(8, bytes.limit() - 8));
        bytes.putInt(4, (int) checksum.getValue());
    };

    @Test
    void damagedLocalFilesAreHealedFromTheDatabase() throws IOException {
        List<Ledger> sets = Stream.of("flipped", "truncated", "missing", "longer")
                .map(name -> new Ledger(name, 1024))
                .toList();
        try (LocalNode node = start()) {
            sets.forEach(set -> set.put(node, 0, 300));
        }
        List<Path> files = namespaceFiles();
        assertThat(files).hasSize(sets.size() * Context.NAMESPACES);
        for (int i = 0; i < files.size(); i++) {
            Path file = files.get(i);
            byte[] bytes = Files.readAllBytes(file);
            switch (i / Context.NAMESPACES) {
                case 0 -> {
                    IntStream.of(0, bytes.length / 2, bytes.length - 1).forEach(at -> bytes[at] ^= 0x40);
                    Files.write(file, bytes);
                }
                case 1 -> Files.write(file, Arrays.copyOf(bytes, bytes.length / 3));
                case 2 -> Files.delete(file);
                default -> Files.write(file, bytes, StandardOpenOption.APPEND);
            }
        }

        LocalNode node = start();
        for (Ledger set : sets) {
            set.check(node);
            set.put(node, 290, 340);
            set.check(node);
        }
    }

    @Test
    void filesDeletedUnderARunningNodeAndAWipedFolderLoseNothing() throws IOException {
        Ledger set = new Ledger("set", 1024);
        Ledger journalOnly = new Ledger("small", 4);
        try (LocalNode node = start()) {
            journalOnly.put(node, 0, 5);
            set.put(node, 0, 300);
            for (Path file : namespaceFiles()) {
                Files.delete(file);
            }
            set.put(node, 300, 400);
            set.check(node);
        }
        Files.move(data, folder.resolve("lost"));

        LocalNode node = start();
        set.check(node);
        journalOnly.check(node);
    }

    @Test
    void damageIsHealedFromOlderDataOrFailsThatSetAlone() {
        Ledger page = new Ledger("page", 256);
        Ledger manifest = new Ledger("manifest", 256);
        Ledger only = new Ledger("only", 256);
        Ledger lost = new Ledger("lost", 256);
        Ledger gap = new Ledger("gap", 4);
        Ledger event = new Ledger("event", 4);
        try (LocalNode node = start()) {
            Stream.of(page, manifest, only, lost).forEach(set -> set.put(node, 0, 250));
            IntStream.range(0, 3).forEach(i -> Stream.of(gap, event).forEach(set -> set.put(node, i, i + 1)));
        }
        try (LocalNode node = start()) {
            Stream.of(page, manifest, lost).forEach(set -> set.put(node, 245, 255));
        }
        tables.execute("UPDATE checkpoint_page SET data = ? WHERE " + newest(page), (Object) new byte[Pages.BYTES]);
        tables.edit("checkpoint", "manifest", newest(manifest), FLIP);
        tables.execute("DELETE FROM checkpoint_page WHERE " + newest(only));
        tables.edit("checkpoint_page", "data", Tables.of(lost.key) + " AND page = 3", FLIP);
        tables.execute("DELETE FROM journal WHERE seq = 2 AND " + Tables.of(gap.key));
        tables.edit("journal", "event", "seq = 3 AND " + Tables.of(event.key), FLIP);

        try (LocalNode node = startElsewhere()) {
            assertRefused(Refusal.Kind.DAMAGED, () -> lost.read(node)).hasMessageContaining("page 3 of namespace 0");
            assertRefused(Refusal.Kind.DAMAGED, () -> gap.read(node)).hasMessageContaining("event 2 is missing");
            assertRefused(Refusal.Kind.DAMAGED, () -> event.read(node))
                    .hasMessageContaining("an event fails its checksum");
            assertThat(node.service.memory().used()).isZero();
            Stream.of(page, manifest, only).forEach(set -> set.check(node));
            for (Ledger set : List.of(lost, gap, event)) {
                assertRefused(Refusal.Kind.DAMAGED, () -> set.put(node, 0, 1));
                set.drop(node);
                set.put(node, 7, 9);
                set.check(node);
            }
        }

        // Healing has left checkpoints that need no event.
        LocalNode node = startElsewhere();
        for (Ledger set : List.of(page, manifest, only)) {
            tables.execute("DELETE FROM journal WHERE " + Tables.of(set.key));
            set.check(node);
        }
    }

    @Test
    void newerFormatsAreRefusedAndLeftAsTheyAre() throws IOException {
        Ledger event = new Ledger("event", 4);
        Ledger manifest = new Ledger("manifest", 256);
        try (LocalNode node = start()) {
            event.put(node, 0, 1);
            manifest.put(node, 0, 250);
        }
        tables.edit("journal", "event", Tables.of(event.key), FROM_THE_FUTURE);
        tables.edit("checkpoint", "manifest", newest(manifest), FROM_THE_FUTURE);
        long generation = tables.number("SELECT MAX(generation) FROM vector_set");
        try (LocalNode node = start()) {
            assertRefused(Refusal.Kind.DAMAGED, () -> event.read(node))
                    .hasMessageContaining("an event in format 99, which is newer");
            assertRefused(Refusal.Kind.DAMAGED, () -> manifest.put(node, 0, 1))
                    .hasMessageContaining("manifest in format 99, which is newer");
        }
        assertThat(tables.number("SELECT MAX(generation) FROM vector_set")).isEqualTo(generation);

        tables.execute(
                "INSERT INTO dunlin_schema (installed_rank, version, description, type, script, checksum, installed_by, execution_time, success)"
                        + " VALUES (99, '99', 'later', 'SQL', 'V99__later.sql', 1, 'test', 1, TRUE)");
        assertThatThrownBy(this::start)
                .isInstanceOf(StartFailure.class)
                .hasMessageContaining("schema version 99, which is newer");

        Path properties = data.resolve("folder.properties");
        Files.writeString(properties, Files.readString(properties).replace("format=1", "format=2"));
        assertThatThrownBy(this::start)
                .isInstanceOf(StartFailure.class)
                .hasMessageContaining("has format 2, which is newer");
    }

    private static String newest(Ledger set) {
        String rows = Tables.of(set.key);
        return rows + " AND generation = (SELECT MAX(generation) FROM checkpoint WHERE " + rows + ")";
    }
}
