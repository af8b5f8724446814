package dunlin.diskann;

import static org.assertj.core.api.Assertions.assertThat;

import dunlin.diskann.filter.Filter;
import dunlin.diskann.filter.Grouping;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class GroupedSearchTest {
    private static final float[] ORIGIN = {0, 0};

    private final TestIndex set = new TestIndex(2, Metric.L2, Quantization.Q8);

    @Test
    void aLargeGroupAroundTheQueryHidesNoOther() {
        for (int i = 0; i < 3000; i++) {
            set.put("e" + i, "{\"by\":{\"shelf\":" + i / 1000 + "}}", new float[] {i, i % 7});
        }
        set.settle();
        assertThat(search(".by.shelf", 2, 5)).containsExactly("e0", "e1", "e1000", "e1001", "e2000");
        assertThat(search(".by.shelf", 1, 10)).containsExactly("e0", "e1000", "e2000");
    }

    @Test
    void valuesDifferByTypeAndElementsWithoutOneAreInNoGroup() {
        List<String> values = List.of("1", "1.0", "\"1\"", "\"1\"", "null", "null", "[1]", "[1]", "{}", "{}");
        putInLine(values);
        set.put("bare", 20, 0);
        set.write();
        assertThat(search(".v", 1, 20)).containsExactly("e0", "e2", "e4", "e5", "e6", "e8", "e9", "bare");
    }

    @Test
    void groupsAreOfExactlyEqualValues() {
        putInLine(List.of("0", "-0.0", "false", "[[1]]", "[[2]]", "[[1.0]]", "NaN", "NaN"));
        set.write();
        assertThat(search(".v", 1, 20)).containsExactly("e0", "e2", "e3", "e4", "e6", "e7");
    }

    @Test
    void aFullGroupHidesNoNeighbouringId() {
        putInLine(IntStream.range(0, 300)
                .mapToObj(i -> Long.toString(1234567890123456789L + i / 100))
                .toList());
        set.write();
        assertThat(search(".v", 1, 5)).containsExactly("e0", "e100", "e200");
    }

    private void putInLine(List<String> values) {
        for (int i = 0; i < values.size(); i++) {
            set.put("e" + i, "{\"v\":" + values.get(i) + "}", new float[] {i, 0});
        }
    }

    private List<String> search(String field, int limit, int count) {
        Grouping grouping = new Grouping(Filter.parse(Bytes.utf8(field), 100, 10), limit);
        return TestIndex.names(set.search(ORIGIN, SearchOptions.top(count).withGrouping(grouping)));
    }
}
