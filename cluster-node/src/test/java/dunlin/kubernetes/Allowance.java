package dunlin.kubernetes;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What a container must allow a node beyond its settings, as {@code docs/kubernetes.md} states it. */
final class Allowance {
    /** After the hand-off: 20 for requests in flight, and the rest for checkpoints. */
    static final long CLOSING_SECONDS = 50;

    private static final long LEAST_SPARE_BYTES = 512L << 20;

    private Allowance() {}

    static void assertMemoryFits(long limit, String budget, String javaOptions) {
        Matcher heap = Pattern.compile("-Xmx(\\S+)").matcher(javaOptions);
        assertThat(heap.find()).as("-Xmx in %s", javaOptions).isTrue();
        assertThat(limit - bytes(budget) - bytes(heap.group(1)))
                .as("what the limit leaves for the JVM itself and the page cache")
                .isGreaterThanOrEqualTo(Math.max(LEAST_SPARE_BYTES, limit / 4));
    }

    static long bytes(String size) {
        assertThat(size).matches("\\d+[mg]");
        return Long.parseLong(size, 0, size.length() - 1, 10) << (size.endsWith("g") ? 30 : 20);
    }
}
