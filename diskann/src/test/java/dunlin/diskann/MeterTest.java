package dunlin.diskann;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dunlin.diskann.filter.Filter;
import dunlin.diskann.memory.Meter;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CancellationException;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class MeterTest {
    private static final int DIMENSIONS = 128;

    private final Random random = new Random(1);
    private final TestIndex set = new TestIndex(DIMENSIONS, Metric.L2, Quantization.Q8);

    private static final class Tally implements Meter {
        long mostWork = Long.MAX_VALUE;
        long work;
        long kept;
        long borrowed;

        @Override
        public void work(long components) {
            work += components;
            if (work > mostWork) {
                throw new CancellationException();
            }
        }

        @Override
        public void keep(long bytes) {
            kept += bytes;
        }

        @Override
        public void borrow(long bytes) {
            borrowed = Math.max(borrowed, bytes);
        }
    }

    private float[] vector() {
        float[] vector = new float[DIMENSIONS];
        for (int i = 0; i < vector.length; i++) {
            vector[i] = random.nextFloat();
        }
        return vector;
    }

    private List<Hit> search(Tally tally, float[] query, SearchOptions options) {
        return ScopedValue.where(Meter.OF_THREAD, tally).call(() -> set.search(query, options));
    }

    private static SearchOptions filtered(String filter) {
        return SearchOptions.top(2000).withFilter(Filter.parse(Bytes.utf8(filter), 1000, 10), 0);
    }

    @Test
    void everyKindOfSearchCanBeStoppedAndTheNextIsUnharmed() {
        IntStream.range(0, 4000).forEach(i -> set.put("e" + i, "{\"n\":" + i + "}", vector()));
        set.settle();
        float[] query = vector();
        SearchOptions top = SearchOptions.top(10);

        for (SearchOptions options :
                List.of(top.withExact(true), top.withEffort(20), top.withEffort(3000), filtered(".n > 5"))) {
            Tally impatient = new Tally();
            impatient.mostWork = 5000;
            Tally patient = new Tally();

            assertThatThrownBy(() -> search(impatient, query, options)).isInstanceOf(CancellationException.class);
            assertThat(search(patient, query, options)).hasSize(options.count()).isEqualTo(set.search(query, options));
            assertThat(impatient.work).isLessThan(patient.work / 2);
        }
    }

    @Test
    void resultsAreMeteredByWhatTheyHold() {
        IntStream.range(0, 10).forEach(i -> set.put("e" + i, "x".repeat(10_000), vector()));
        set.write();
        Tally names = new Tally();
        Tally everything = new Tally();

        search(names, vector(), SearchOptions.top(1_000_000));
        search(everything, vector(), SearchOptions.top(1_000_000).withDetail(Detail.ALL));

        assertThat(names.kept).isBetween(1000L, 2000L);
        assertThat(everything.kept - names.kept).isBetween(10L * (10_000 + 4 * DIMENSIONS), 10L * 11_000);
    }

    @Test
    void valuesTooLargeForOneChunkAreFilteredInSlices() {
        String filler = "x".repeat(100_000);
        IntStream.range(0, 300)
                .forEach(i -> set.put("e" + i, "{\"n\":%d,\"t\":\"%s<%d>\"}".formatted(i, filler, i), vector()));
        set.write();
        assertThat(search(new Tally(), vector(), filtered(".n < 200"))).hasSize(200);
        set.remove("e100");
        set.write();
        Tally tally = new Tally();

        List<Hit> hits = search(tally, vector(), filtered("'0>' in .t and .n < 250 and not ('<1' in .t and .n > 100)"));

        assertThat(TestIndex.names(hits))
                .containsExactlyInAnyOrderElementsOf(IntStream.range(0, 25)
                        .filter(i -> i < 10 || i >= 20)
                        .mapToObj(i -> "e" + 10 * i)
                        .toList());
        assertThat(tally.borrowed).isBetween(1L << 20, 10L << 20);
        assertThat(set.index.cacheBytes()).isLessThan(1 << 20);
    }
}
