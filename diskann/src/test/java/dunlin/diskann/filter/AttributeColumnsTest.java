package dunlin.diskann.filter;

import static org.assertj.core.api.Assertions.assertThat;

import dunlin.diskann.Bytes;
import dunlin.diskann.Language;
import dunlin.diskann.filter.column.AttributeSource;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.junit.jupiter.api.Test;

class AttributeColumnsTest {
    private static final int ORDINALS = 2 * AttributeSource.BLOCK + 100;

    private record Moment(AttributeSource source, Map<Integer, Reference.Attributes> elements) {}

    @Property(tries = 8, seed = "4", shrinking = ShrinkingMode.OFF)
    void concurrentSearchesOfOldAndNewMomentsAgreeWithThePlainEvaluator(@ForAll long seed) {
        var random = new Random(seed);
        var reference = new Reference(random);
        var history = new History();
        // The set outgrows narrow blocks midway.
        var columns = new AttributeColumns(WordSource.of(Language.STANDARD), AttributeSource.BLOCK);
        Map<Integer, Reference.Attributes> elements = new HashMap<>();
        List<Moment> moments = new ArrayList<>();
        List<Reference.Formula> formulas = new ArrayList<>();
        List<CompletableFuture<Void>> searches = new ArrayList<>();
        try (ExecutorService threads = Executors.newFixedThreadPool(3)) {
            for (int round = 1; round <= 30; round++) {
                int changes = random.nextBoolean() ? random.nextInt(3) : random.nextInt(600);
                for (int i = 0; i < changes; i++) {
                    int ordinal = random.nextInt(Math.min(ORDINALS, round * 120));
                    elements.put(ordinal, reference.attributes());
                    history.set(ordinal, elements.get(ordinal).json());
                }
                moments.add(new Moment(history.now(), Map.copyOf(elements)));
                for (int i = 0; i < 20; i++) {
                    if (formulas.isEmpty() || random.nextBoolean()) {
                        formulas.add(reference.formula(1 + random.nextInt(3)));
                    }
                    Reference.Formula formula = recent(formulas, random);
                    Moment moment = recent(moments, random);
                    searches.add(CompletableFuture.runAsync(() -> check(columns, formula, moment), threads));
                }
            }
        }
        searches.forEach(CompletableFuture::join);
    }

    @Property(tries = 10, seed = "5", shrinking = ShrinkingMode.OFF)
    void columnsOfMixedKindsAgreeWithThePlainEvaluator(@ForAll long seed) {
        var random = new Random(seed);
        var reference = new Reference(random);
        var history = new History();
        Map<Integer, Reference.Attributes> elements = new HashMap<>();
        for (int ordinal = 0; ordinal < 300; ordinal++) {
            elements.put(ordinal, reference.attributes());
            history.set(ordinal, elements.get(ordinal).json());
        }
        var columns = new AttributeColumns(WordSource.of(Language.STANDARD));
        var moment = new Moment(history.now(), elements);
        for (int i = 0; i < 1000; i++) {
            check(columns, reference.formula(1 + random.nextInt(3)), moment);
        }
    }

    @Test
    void rangesOverSeveralWideBlocksFollowWrites() {
        var random = new Random(6);
        var history = new History();
        int[] values = new int[40_000];
        var columns = new AttributeColumns(WordSource.of(Language.STANDARD));
        for (int round = 0; round < 40; round++) {
            for (int i = 0; i < (round == 0 ? values.length : 60); i++) {
                int ordinal = round == 0 ? i : random.nextInt(values.length);
                values[ordinal] = random.nextInt(5000);
                history.set(ordinal, "{\"n\":" + values[ordinal] + "}");
            }
            int bound = round % 4 == 0 ? 2500 : random.nextInt(5200);
            assertThat(matching(columns, ".n < " + bound, history))
                    .isEqualTo(IntStream.range(0, values.length)
                            .filter(i -> values[i] < bound)
                            .toArray());
            assertThat(matching(columns, ".n >= " + bound, history))
                    .isEqualTo(IntStream.range(0, values.length)
                            .filter(i -> values[i] >= bound)
                            .toArray());
        }
    }

    @Test
    void fieldTooLargeForWideBlocksStillGetsAColumn() {
        var history = new History();
        String filler = "x".repeat(1000);
        for (int ordinal = 0; ordinal < 10_000; ordinal++) {
            history.set(ordinal, "{\"n\":%d,\"t\":\"%s%d\"}".formatted(ordinal, filler, ordinal));
        }
        var columns = new AttributeColumns(WordSource.of(Language.STANDARD));
        for (int wanted = 9997; wanted < 10_000; wanted++) {
            history.takeReads();
            assertThat(matching(columns, ".n > 5 and \"x%d\" in .t".formatted(wanted), history))
                    .containsExactly(wanted);
        }
        assertThat(history.takeReads()).isZero();
    }

    @Test
    void onlyChangedOrdinalsAreParsedAgain() {
        History history = numbered();
        var columns = new AttributeColumns(WordSource.of(Language.STANDARD));
        assertThat(matching(columns, ".n < 2", history)).containsExactly(0, 1);
        assertThat(history.takeReads()).isEqualTo(ORDINALS);

        assertThat(matching(columns, ".n == 1500", history)).containsExactly(1500);
        assertThat(history.takeReads()).isZero();

        history.set(0, "");
        history.set(2000, "{\"n\":-1}");
        assertThat(matching(columns, ".n < 2", history)).containsExactly(1, 2000);
        assertThat(history.takeReads()).isEqualTo(2);
    }

    @Test
    void columnsAreBoundedAndTheLeastRecentlyUsedGoesFirst() {
        History history = numbered();
        var columns = new AttributeColumns(WordSource.of(Language.STANDARD));
        assertThat(columns.memoryBytes()).isZero();
        matching(columns, ".n == 0", history);
        assertThat(columns.memoryBytes()).isBetween(8L * ORDINALS, 24L * ORDINALS);

        for (int i = 0; i < 2 * AttributeColumns.MAX_COLUMNS; i++) {
            matching(columns, ".other" + i, history);
            history.takeReads();
            assertThat(matching(columns, ".n == " + i, history)).containsExactly(i);
            assertThat(history.takeReads()).isZero();
        }
        matching(columns, ".other0 > 1", history);
        assertThat(history.takeReads()).isEqualTo(ORDINALS);
    }

    private static void check(AttributeColumns columns, Reference.Formula formula, Moment moment) {
        long[] expected = new long[(moment.source().ordinals() + 63) / 64];
        moment.elements()
                .forEach((ordinal, attributes) ->
                        expected[ordinal / 64] |= formula.passes(attributes) ? 1L << ordinal : 0);
        assertThat(columns.matches(parse(formula.text()), moment.source()))
                .as(formula.text())
                .isEqualTo(expected);
    }

    private static <T> T recent(List<T> items, Random random) {
        return items.get(items.size() - 1 - random.nextInt(Math.min(4, items.size())));
    }

    private static History numbered() {
        var history = new History();
        for (int ordinal = 0; ordinal < ORDINALS; ordinal++) {
            history.set(ordinal, "{\"n\":" + ordinal + "}");
        }
        return history;
    }

    private static int[] matching(AttributeColumns columns, String filter, History history) {
        return BitSet.valueOf(columns.matches(parse(filter), history.now())).stream()
                .toArray();
    }

    private static Filter parse(String filter) {
        return Filter.parse(Bytes.utf8(filter), 65_536, 128);
    }
}
