package dunlin.faults;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/** What one fault has the router of the {@link Namespaces} drop. */
final class Cuts {
    /** Each rule has a priority of its own, ahead of the main table's, so that two faults can cut the same link. */
    private static final int PRIORITIES = 30_000;

    private static final AtomicInteger RULES = new AtomicInteger();

    private final Timeline timeline;
    private final List<String> rules = new ArrayList<>();

    Cuts(Timeline timeline) {
        this.timeline = timeline;
    }

    void cut(Host one, Host other) {
        dropPackets(one, other);
        dropPackets(other, one);
    }

    /** TCP soon stalls in the other direction too, for want of acknowledgements. */
    void dropPackets(Host from, Host to) {
        drop("from " + from.address() + " to " + to.address());
    }

    /** Connections that were made in the other direction go on working. */
    void dropConnections(Host from, Host to, int port) {
        drop("from " + from.address() + " to " + to.address() + " ipproto tcp dport " + port);
    }

    void heal() {
        rules.forEach(rule -> Namespaces.ip(List.of(), "rule delete " + rule));
        timeline.note("healed " + rules.size() + " cuts");
        rules.clear();
    }

    private void drop(String packets) {
        String rule = "priority " + (1 + RULES.getAndIncrement() % PRIORITIES) + " " + packets + " blackhole";
        Namespaces.ip(List.of(), "rule add " + rule);
        rules.add(rule);
        timeline.note("dropping " + packets);
    }
}
