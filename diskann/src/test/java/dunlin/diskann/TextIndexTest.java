package dunlin.diskann;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dunlin.diskann.attributes.FieldPath;
import dunlin.diskann.filter.Filter;
import dunlin.diskann.memory.Namespace;
import dunlin.diskann.text.TextAnalyzer;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class TextIndexTest {
    private static final int NAMES = 3000;

    private final Random random = new Random(7);
    private final Map<String, List<String>> texts = new TreeMap<>();
    private final TestIndex set = newSet(Language.STANDARD);

    @Test
    void searchAgreesWithPlainBm25ThroughChangesCompactionsAndRestarts() {
        for (int round = 0; round < 12; round++) {
            change(round == 0 ? 2 * NAMES : 1 + random.nextInt(NAMES / 2));
            if (round % 5 == 4) {
                set.reopen();
            }
            try (Snapshot snapshot = set.index.snapshot()) {
                for (int i = 0; i < 12; i++) {
                    List<String> query = words(1 + random.nextInt(8));
                    check(
                            snapshot.searchText(String.join(" ", query), null, SearchOptions.top(10)),
                            scores(query, texts),
                            10);
                }
                List<String> query = words(3);
                Map<String, Double> odd = scores(query, texts);
                odd.keySet().removeIf(name -> !texts.get(name).containsAll(List.of("w1", "w2")));
                var both = SearchOptions.top(NAMES).withFilter(where("{\"field\": \"body\", \"match\": \"W2 w1\"}"), 0);
                check(snapshot.searchText(String.join(" ", query), null, both), odd, NAMES);
            }
        }
    }

    @Test
    void snapshotKeepsItsTextsWhileAllAreReplaced() {
        change(NAMES);
        Map<String, Double> before = scores(List.of("w3", "w40"), texts);
        try (Snapshot old = set.index.snapshot()) {
            TextStatistics statistics = old.textStatistics("w3 w40");
            CompletableFuture<Void> writer = CompletableFuture.runAsync(() -> change(8 * NAMES));
            do {
                check(old.searchText("w3 w40", statistics, SearchOptions.top(NAMES)), before, NAMES);
            } while (!writer.isDone());
            writer.join();
        }
    }

    @Test
    void memoryLevelsOffUnderOverwritesAndGoesWithTheTexts() {
        change(3 * NAMES);
        long loaded = bytes();
        for (int i = 0; i < 300; i++) {
            // One large text with words of its own, among many small ones.
            put(
                    "large",
                    random.ints(500)
                            .mapToObj(word -> "u" + Integer.toUnsignedString(word))
                            .toList());
            set.write();
        }
        change(20 * NAMES);
        assertThat(bytes()).isLessThan(2 * loaded);
        set.removeAll(List.copyOf(texts.keySet()));
        put("last", List.of("word"));
        set.write();
        assertThat(bytes()).isLessThan(loaded / 10);
    }

    @Test
    void writeWithTooManyDifferentWordsIsRefusedAndLeavesTheIndexAsItWas() {
        change(50);
        List<String> all =
                IntStream.rangeClosed(0, 1_000_000).mapToObj(Integer::toString).toList();
        List<Change> changes =
                List.of(new Change.Put(Bytes.utf8("all"), Vector.of(1), TestIndex.revision(attributes(all))));
        assertThatThrownBy(() -> set.index.reserve(changes)).isInstanceOf(LimitException.class);
        change(50);
        try (Snapshot snapshot = set.index.snapshot()) {
            check(snapshot.searchText("w1 7", null, SearchOptions.top(10)), scores(List.of("w1"), texts), 10);
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ENGLISH  | The runners were running | run              | the
            GERMAN   | Die Häuser am Fluss      | haus             | die
            RUSSIAN  | Красные книги            | книга            | и
            STANDARD | Knots AND stints         | (and OR *:* NOT" | knot
            CJK      | 東京の猫はＡＢＣが好き        | 猫               | 京都
            CJK      | 東京の猫はＡＢＣが好き        | abc              | 犬
            CJK      | 서울은 한국의 수도          | 서울             | 부산
            """)
    void languageDecidesWhatMatches(Language language, String text, String finds, String misses) {
        TestIndex other = newSet(language);
        other.put("a", "{\"body\": [\"" + text + "\"]}", new float[] {1});
        other.write();
        try (Snapshot snapshot = other.index.snapshot()) {
            assertThat(snapshot.searchText(finds, null, SearchOptions.top(1))).hasSize(1);
            assertThat(snapshot.searchText(misses, null, SearchOptions.top(1))).isEmpty();
        }
    }

    @ParameterizedTest
    @EnumSource
    void everyLanguageFindsANumber(Language language) {
        assertThat(TextAnalyzer.of(language)
                        .hasAll("- 1979 -", Set.copyOf(TextAnalyzer.of(language).queryTerms("1979"))))
                .isTrue();
        assertThat(TextAnalyzer.of(language).queryTerms("1979")).hasSize(1);
    }

    private static TestIndex newSet(Language language) {
        var text = new TextSettings(List.of(new FieldPath(List.of("body"))), language);
        return new TestIndex(
                new IndexSettings(1, Metric.L2, Quantization.Q8, IndexKind.FLAT, 4, 1, text), TestIndex.WORKERS);
    }

    private void change(int count) {
        for (int i = 0; i < count; i++) {
            String name = "e" + random.nextInt(NAMES);
            int roll = texts.containsKey(name) ? random.nextInt(5) : 0;
            List<String> words =
                    roll == 4 ? texts.get(name) : words(random.nextInt(200) == 0 ? 2000 : random.nextInt(20));
            if (roll == 2) {
                texts.remove(name);
                set.remove(name);
            } else if (roll < 2) {
                put(name, words);
            } else {
                texts.put(name, words);
                set.add(new Change.Revise(Bytes.utf8(name), TestIndex.revision(attributes(words))));
            }
        }
        set.write();
    }

    private void put(String name, List<String> words) {
        texts.put(name, words);
        set.put(name, attributes(words), new float[] {1});
    }

    private String attributes(List<String> words) {
        return "{\"n\": %d, \"body\": \"%s\"}".formatted(random.nextInt(), String.join(" ", words));
    }

    /** A few are in most texts, and most in few. */
    private List<String> words(int count) {
        return random.doubles(count)
                .mapToObj(x -> "w" + (int) Math.pow(2000, x))
                .toList();
    }

    private long bytes() {
        return set.storage.region(Namespace.TEXT).length();
    }

    private static Filter where(String json) {
        return Filter.parseCondition(Bytes.utf8(json), 1000, 10);
    }

    private static Map<String, Double> scores(List<String> query, Map<String, List<String>> all) {
        var lengths = all.values().stream()
                .mapToInt(List::size)
                .filter(length -> length > 0)
                .summaryStatistics();
        Map<String, Double> scores = new HashMap<>();
        for (String word : query) {
            long having =
                    all.values().stream().filter(text -> text.contains(word)).count();
            double idf = Math.log(1 + (lengths.getCount() - having + 0.5) / (having + 0.5));
            all.forEach((name, text) -> {
                int times = Collections.frequency(text, word);
                if (times > 0) {
                    scores.merge(
                            name,
                            idf * times / (times + 1.2 * (0.25 + 0.75 * text.size() / lengths.getAverage())),
                            Double::sum);
                }
            });
        }
        return scores;
    }

    private static void check(List<Hit> hits, Map<String, Double> scores, int count) {
        List<String> best = scores.keySet().stream()
                .sorted(Comparator.<String>comparingLong(name -> -Math.round(1e8 * scores.get(name)))
                        .thenComparing(name -> name))
                .limit(count)
                .toList();
        assertThat(TestIndex.names(hits)).isEqualTo(best);
        hits.forEach(hit -> assertThat(hit.score())
                .isCloseTo(scores.get(hit.element().name().toString()), within(1e-9)));
    }
}
