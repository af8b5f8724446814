package dunlin.bench.wire;

import dunlin.bench.driver.Node;
import dunlin.bench.driver.RespClient;
import dunlin.bench.driver.ServedSet;
import dunlin.bench.measure.Latencies;
import dunlin.bench.measure.Report;
import dunlin.bench.measure.Spread;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;

/** How soon after a start searches are fast: one at a time on one connection, in windows, beside the last of them. */
final class ColdStart {
    private static final int WINDOW = 100;
    private static final int SECONDS = 15;

    private record Window(double endedAt, double medianMillis) {}

    private ColdStart() {}

    static void measure(Node node, ServedSet set, Report report) throws IOException {
        List<byte[]> searches = set.searches(List.of());
        List<Window> windows = new ArrayList<>();
        try (RespClient client = node.clients(1).connect()) {
            client.exchange(searches.getFirst());
            double first = node.secondsSinceReady();
            while (windows.isEmpty() || node.secondsSinceReady() < SECONDS) {
                long[] nanos = new long[WINDOW];
                for (int i = 0; i < WINDOW; i++) {
                    long start = System.nanoTime();
                    client.exchange(searches.get((windows.size() * WINDOW + i) % searches.size()));
                    nanos[i] = System.nanoTime() - start;
                }
                windows.add(new Window(
                        node.secondsSinceReady(),
                        Latencies.ofNanos(LongStream.of(nanos)).median()));
            }
            double steady = Spread.of(windows.stream()
                            .skip(windows.size() / 2)
                            .mapToDouble(Window::medianMillis)
                            .toArray())
                    .median();
            Window fast = windows.stream()
                    .filter(window -> window.medianMillis() <= 2 * steady)
                    .findFirst()
                    .orElseThrow();
            report.line(
                    "After a restart: the first answer %.2f s after /ready; the next %d take %.2f ms each, and later ones %.2f ms;"
                            + " within twice that after %.2f s",
                    first, WINDOW, windows.getFirst().medianMillis(), steady, fast.endedAt());
        }
    }
}
