package dunlin.storage;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dunlin.diskann.Bytes;
import dunlin.diskann.Detail;
import dunlin.diskann.Element;
import dunlin.diskann.Hit;
import dunlin.diskann.IndexKind;
import dunlin.diskann.IndexSettings;
import dunlin.diskann.Metric;
import dunlin.diskann.Revision;
import dunlin.diskann.SearchOptions;
import dunlin.diskann.TextStatistics;
import dunlin.diskann.filter.Filter;
import dunlin.diskann.search.Searcher;
import dunlin.persistence.SetKey;
import dunlin.service.Lifetime;
import dunlin.service.Read;
import dunlin.service.SetInfo;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Data that was written in any format must open for ever. */
class FormatSamplesTest {
    @TempDir
    Path data;

    @ParameterizedTest
    @CsvSource({"1, true", "1, false", "2, true", "2, false", "3, true", "3, false"})
    void everySetIsWholeSearchableAndWritable(String format, boolean withLocalFiles) throws IOException {
        unpack(format, withLocalFiles);
        Tables tables = new Tables("jdbc:sqlite:" + data.resolve("dunlin.db"));
        try (LocalNode node = new LocalNode(data, null, StorageSuite.AMPLE)) {
            for (FormatSamples.Sample sample : FormatSamples.SAMPLES) {
                boolean checkpointed = sample.history() != FormatSamples.History.JOURNAL;
                assertThat(tables.count("checkpoint WHERE " + Tables.of(sample.key())) > 0)
                        .isEqualTo(checkpointed);
                if (checkpointed) {
                    // Or a checkpoint that cannot be read would be healed unnoticed.
                    tables.execute("DELETE FROM journal WHERE seq = 1 AND " + Tables.of(sample.key()));
                }
                checkSettings(node.describe(sample.key()), sample);
                checkElements(node, sample);
                checkSearches(node, sample);

                // A small set is scanned, so only now do searches depend on the stored codes and edges.
                sample.put(node, FormatSamples.KEPT, Searcher.SMALL_SET + 100);
                node.awaitLinked(sample.key());
                checkSearches(node, sample);
            }
        }
    }

    @Test
    void aSetThatWasCodedAgainAtItsLoadIsStoredThatWay() throws IOException {
        unpack("1", true);
        FormatSamples.Sample sample = FormatSamples.SAMPLES.getFirst();
        try (LocalNode node = new LocalNode(data, null, StorageSuite.AMPLE)) {
            checkElements(node, sample);
        }
        try (LocalNode node = new LocalNode(data, null, StorageSuite.AMPLE)) {
            checkElements(node, sample);
            sample.put(node, FormatSamples.KEPT, Searcher.SMALL_SET + 100);
            node.awaitLinked(sample.key());
        }
        try (LocalNode node = new LocalNode(data, null, StorageSuite.AMPLE)) {
            checkSearches(node, sample);
        }
    }

    @Test
    void partitionsAndExpiryAreAsTheyWereStored() throws IOException {
        unpack("2", false);
        SetKey key = FormatSamples.SPLIT.key();
        assertThat(new Tables("jdbc:sqlite:" + data.resolve("dunlin.db"))
                        .count("vector_set WHERE family <> 0 AND id IN (SELECT set_id FROM checkpoint)"))
                .isEqualTo(3);
        try (LocalNode node = new LocalNode(data, null, StorageSuite.AMPLE)) {
            assertThat(node.run(key, new Read.Deadline())).contains(Lifetime.LATEST);
            assertThat(node.describe(key).partitions()).hasSize(3);
            assertThat(node.elements(key)).hasSize(FormatSamples.SIZE - 1);
            for (int i = 1; i < FormatSamples.SIZE; i++) {
                Element element = node.run(key, new Read.Get(FormatSamples.element(i), Detail.ALL))
                        .orElseThrow();
                assertThat(element.vector()).isEqualTo(FormatSamples.SPLIT.vector(i));
                assertThat(element.revision())
                        .extracting(Revision::attributes, Revision::expiresAt)
                        .containsExactly(
                                FormatSamples.attributes(i),
                                i == FormatSamples.SIZE - 1 ? Lifetime.LATEST : Revision.NEVER);
            }
        }
    }

    @Test
    void textIndexIsAsItWasStoredAndTakesMore() throws IOException {
        unpack("3", false);
        SetKey key = FormatSamples.TEXTS.key();
        new Tables("jdbc:sqlite:" + data.resolve("dunlin.db"))
                .execute("DELETE FROM journal WHERE seq = 1 AND " + Tables.of(key));
        try (LocalNode node = new LocalNode(data, null, StorageSuite.AMPLE)) {
            for (int size : List.of(FormatSamples.KEPT, 3 * FormatSamples.SIZE)) {
                FormatSamples.writeTexts(node, FormatSamples.KEPT, size);
                long words = IntStream.range(0, size).map(i -> 2 + i % 3).sum();
                assertThat(node.run(key, new Read.Statistics("wades word15 the word9999")))
                        .contains(new TextStatistics(size, words, List.of((long) size, 1L, 0L)));
                for (int i = 0; i < size; i++) {
                    assertThat(node.run(key, new Read.Search(new Read.ByText("wade word" + i), SearchOptions.top(1)))
                                    .orElseThrow())
                            .extracting(hit -> hit.element().name())
                            .containsExactly(FormatSamples.element(i));
                }
            }
        }
    }

    @Test
    void renamedSetsAndTheirAliasesAreAsTheyWereStored() throws IOException {
        unpack("3-names", false);
        try (LocalNode node = new LocalNode(data, null, StorageSuite.AMPLE)) {
            for (int partitions : NameSamples.PARTITIONS) {
                Ledger alias = NameSamples.expected("alias-", partitions);
                alias.check(node);
                assertThat(node.describe(alias.key).settings().historySeconds()).isEqualTo(NameSamples.HISTORY_SECONDS);
                alias.put(node, 0, 2 * NameSamples.SIZE);
                alias.as("after-" + partitions).check(node);
                assertThat(node.run(NameSamples.expected("before-", partitions).key, new Read.Exists()))
                        .isFalse();
            }
        }
    }

    @Test
    void newerKindsOfIndexAreAsTheyWereStoredInObjects() throws IOException {
        unpack("3-kinds", false);
        try (LocalNode node = KindSamples.start(data)) {
            for (IndexKind kind : KindSamples.KINDS) {
                Ledger set = KindSamples.expected(kind);
                assertThat(node.describe(set.key))
                        .extracting(SetInfo::pending, SetInfo::topLayer)
                        .containsExactly(0, kind == IndexKind.HNSW ? 3 : 0);
                set.check(node);
                set.put(node, KindSamples.SIZE, KindSamples.SIZE + 50);
                node.awaitLinked(set.key);
                assertThat(set.seeds.entrySet())
                        .filteredOn(element -> !node.search(
                                        set.key,
                                        set.vector(element.getValue()),
                                        SearchOptions.top(1).withEffort(10))
                                .getFirst()
                                .element()
                                .name()
                                .toString()
                                .equals(element.getKey()))
                        .as("elements that %s misses", kind)
                        .hasSizeLessThan(KindSamples.SIZE / 20);
            }
        }
    }

    private static void checkSettings(SetInfo info, FormatSamples.Sample sample) {
        int dimensions = sample.reduce() == 0 ? FormatSamples.DIMENSIONS : sample.reduce();
        assertThat(info.settings().index())
                .isEqualTo(new IndexSettings(dimensions, sample.metric(), sample.quantization(), sample.kind(), 8, 50));
        assertThat(info.settings().acceptedDimensions()).isEqualTo(FormatSamples.DIMENSIONS);
        assertThat(info.size()).isEqualTo(FormatSamples.KEPT);
        if (sample.history() == FormatSamples.History.CHECKPOINT) {
            assertThat(info.pending()).isZero();
        }
    }

    private static void checkElements(LocalNode node, FormatSamples.Sample sample) {
        assertThat(node.elements(sample.key())).hasSize(FormatSamples.KEPT);
        for (int i = 0; i < FormatSamples.KEPT; i++) {
            Element element = node.run(sample.key(), new Read.Get(FormatSamples.element(i), Detail.ALL))
                    .orElseThrow();
            Revision revision = requireNonNull(element.revision());
            assertThat(revision.attributes()).isEqualTo(FormatSamples.attributes(i));
            assertThat(revision.version())
                    .isEqualTo(
                            switch (sample.history()) {
                                case JOURNAL -> 1;
                                case CHECKPOINT -> 2;
                                case CHECKPOINT_AND_EVENTS -> i < FormatSamples.SIZE - 20 ? 2 : 3;
                            });
            assertThat(Instant.ofEpochMilli(revision.createdAt()))
                    .isBetween(Instant.parse("2026-01-01T00:00:00Z"), Instant.ofEpochMilli(revision.updatedAt()));
            if (sample.reduce() == 0) {
                assertThat(element.vector()).isEqualTo(sample.vector(i));
            }
        }
    }

    /** Under L2 only an equal vector scores 1, so that also shows that a query is projected as the elements were. */
    private static void checkSearches(LocalNode node, FormatSamples.Sample sample) {
        int size = FormatSamples.KEPT;
        SearchOptions narrow = SearchOptions.top(1).withEffort(30);
        int agreeing = 0;
        for (int i = 0; i < size; i++) {
            Hit best = node.search(sample.key(), sample.vector(i), narrow.withExact(true))
                    .getFirst();
            if (sample.metric() != Metric.IP) {
                assertThat(best.element().name()).isEqualTo(FormatSamples.element(i));
                assertThat(best.score()).isCloseTo(1, within(1e-6));
            }
            agreeing += node.search(sample.key(), sample.vector(i), narrow).equals(List.of(best)) ? 1 : 0;
        }
        assertThat(agreeing)
                .as("right answers from the codes and graph of %s", sample.name())
                .isGreaterThan(size * 85 / 100);
        SearchOptions filtered = SearchOptions.top(size).withFilter(Filter.parse(Bytes.utf8(".n < 6"), 100, 10), 0);
        assertThat(node.search(sample.key(), sample.vector(0), filtered))
                .extracting(hit -> hit.element().name().toString())
                .containsExactlyInAnyOrder("e1", "e2", "e4", "e5");
    }

    private void unpack(String format, boolean withLocalFiles) throws IOException {
        Files.createDirectory(data.resolve("namespaces"));
        try (var zip =
                new ZipInputStream(requireNonNull(getClass().getResourceAsStream("format-" + format + ".zip")))) {
            for (ZipEntry entry; (entry = zip.getNextEntry()) != null; ) {
                if (withLocalFiles || !entry.getName().startsWith("namespaces/")) {
                    Files.createDirectories(data.resolve(entry.getName()).getParent());
                    Files.copy(zip, data.resolve(entry.getName()));
                }
            }
        }
    }
}
