package dunlin.http;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Sets whose element {@code e<n>} lies at n on a line, and has n as an attribute. */
public final class ManyElements {
    private ManyElements() {}

    /** Gives the path of a new set of the elements from 0. */
    public static String newLine(Api api, int partitions, int size) {
        String set = Api.newSet();
        api.put(set, "{'dimensions': 2, 'metric': 'l2', 'partitions': %d}".formatted(partitions))
                .ok();
        api.post(set + "/elements", batch(IntStream.range(0, size))).ok();
        return set;
    }

    public static String batch(IntStream numbers) {
        return numbers.mapToObj(n -> "{'id': 'e%d', 'vector': [%d, 0], 'attributes': {'n': %d, 'ten': %d}}"
                        .formatted(n, n, n, n / 10))
                .collect(Collectors.joining(",", "{'elements': [", "]}"));
    }

    public static List<String> names(int... numbers) {
        return IntStream.of(numbers).mapToObj(n -> "e" + n).toList();
    }
}
