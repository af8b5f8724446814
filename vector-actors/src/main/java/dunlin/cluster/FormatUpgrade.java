package dunlin.cluster;

import static dunlin.persistence.ClusterFormat.NEWEST;

import dunlin.persistence.ClusterFormat;
import dunlin.persistence.jdbc.Formats;
import dunlin.service.NodeInfo;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Raises the cluster's format to this build's once no older node is left. Every node runs one, and the database decides
 * between them. For one thread at a time; it blocks on the database.
 */
public final class FormatUpgrade {
    private static final Logger LOG = LoggerFactory.getLogger(FormatUpgrade.class);

    /**
     * How long a node that is away, and may be an older one, can take to come back. It is two minutes by default.
     * Counting steps, and not the time, leaves out an outage of the database, during which no node can start.
     */
    public static final int STEPS_FOR_ABSENT_NODES = 150;

    private final Formats formats;
    private final FormatGate gate;
    private final Supplier<View> cluster;
    private List<String> logged = List.of();
    private int stepsWithoutOlderNode;

    public FormatUpgrade(Formats formats, FormatGate gate, Supplier<View> cluster) {
        this.formats = formats;
        this.gate = gate;
        this.cluster = cluster;
    }

    /** To be run once a round. */
    public void step() {
        if (gate.allows(NEWEST)) {
            return;
        }
        ClusterFormat format = formats.current();
        if (format == NEWEST || tryToRaise(format)) {
            gate.set(formats.current(), List.of());
            LOG.info("The cluster has format {}", NEWEST.number());
        }
    }

    private boolean tryToRaise(ClusterFormat format) {
        formats.rememberNodes();
        List<String> older = formats.nodesBefore(NEWEST);
        View view = cluster.get();
        boolean olderNodeRuns = view.nodes().stream().anyMatch(node -> older.contains(node.name()));
        stepsWithoutOlderNode = olderNodeRuns ? 0 : stepsWithoutOlderNode + 1;
        List<String> awaited = stepsWithoutOlderNode > STEPS_FOR_ABSENT_NODES
                ? List.of()
                : older.isEmpty() ? absentSeeds(view) : older;
        if (awaited.isEmpty() && isSettled(view) && formats.raise(NEWEST)) {
            LOG.info("No older node is left, so the cluster's format rises, and older builds can no longer join");
            return true;
        }
        gate.set(format, awaited);
        if (!awaited.isEmpty() && !awaited.equals(logged)) {
            logged = awaited;
            String message = "The cluster keeps format {}, and waits for {} before it rises to {}";
            LOG.info(message, format.number(), String.join(", ", awaited), NEWEST.number());
        }
        return false;
    }

    /** After a whole cluster has stopped, the seeds are all that tells its first node of the others. */
    private static List<String> absentSeeds(View view) {
        List<String> present = view.nodes().stream().map(View.Node::address).toList();
        return view.nodes().stream()
                .flatMap(node -> addresses(node.row().node().seeds()))
                .filter(seed -> !present.contains(seed))
                .distinct()
                .sorted()
                .toList();
    }

    /** A node that discovers its cluster has a description of that in their place. */
    private static Stream<String> addresses(List<String> seeds) {
        return seeds.stream().filter(seed -> seed.matches("\\S+:\\d+"));
    }

    /** An upgraded node may yet fail to come up, and an older one is still a member for a moment after its row has gone. */
    private static boolean isSettled(View view) {
        return view.complete()
                && view.nodes().stream()
                        .allMatch(node ->
                                node.state() == NodeInfo.State.UP && !node.row().stopping());
    }
}
