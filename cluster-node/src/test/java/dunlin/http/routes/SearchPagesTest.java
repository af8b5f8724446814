package dunlin.http.routes;

import static org.assertj.core.api.Assertions.assertThat;

import dunlin.http.Api;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.awaitility.Awaitility;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Vectors of ones and minus ones, which are hard for a graph and have many equal scores. */
class SearchPagesTest {
    private static final int DIMENSIONS = 48;
    private static final int SIZE = 7000;
    private static final int PAGE = 25;

    private final Api api = Api.shared();
    private final Random random = new Random(1);

    @ParameterizedTest
    @CsvSource({"q8, 1", "bin, 2"})
    void firstThousandResultsInPagesRepeatAndSkipNothing(String quantization, int partitions) {
        String set = Api.newSet();
        api.put(
                        set,
                        "{'dimensions': %d, 'quantization': '%s', 'partitions': %d, 'm': 4, 'ef': 20}"
                                .formatted(DIMENSIONS, quantization, partitions))
                .ok();
        api.post(
                        set + "/elements",
                        IntStream.range(0, SIZE)
                                .mapToObj(i -> "{'id': 'e%d', 'vector': %s}".formatted(i, vector()))
                                .collect(Collectors.joining(",", "{'elements': [", "]}")))
                .ok();
        Awaitility.await().until(() -> api.get(set).ok().get("pending").intValue() == 0);
        String query = "{'vector': " + vector() + ", ";

        List<String> paged = new ArrayList<>();
        for (int offset = 0; offset < 1000; offset += PAGE) {
            paged.addAll(api.post(set + "/search", query + "'count': %d, 'offset': %d}".formatted(PAGE, offset))
                    .ids());
        }

        assertThat(paged)
                .isEqualTo(api.post(set + "/search", query + "'count': 1000, 'exact': true}")
                        .ids());
        api.delete(set).ok();
    }

    private String vector() {
        return Arrays.toString(
                random.ints(DIMENSIONS, 0, 2).map(bit -> 2 * bit - 1).toArray());
    }
}
