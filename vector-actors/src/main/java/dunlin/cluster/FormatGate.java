package dunlin.cluster;

import dunlin.persistence.ClusterFormat;
import dunlin.service.FormatInfo;
import dunlin.service.Refusal;
import java.util.List;

/**
 * Keeps a feature from storing or sending what another node could not read. Any thread may call, and none blocks.
 *
 * <p>Ask only where a request enters the cluster. Nodes learn of a new format up to a second apart, so a node must take
 * from its peers and from the database all that its build knows, whatever its own gate says.
 */
public final class FormatGate {
    private volatile State state = new State(ClusterFormat.V1, List.of());

    private record State(ClusterFormat format, List<String> waitingFor) {}

    /** Once this is true it stays true, and the format's tables exist. */
    public boolean allows(ClusterFormat needed) {
        return state.format().includes(needed);
    }

    /**
     * Refuses a feature while the cluster has an older format than it needs.
     *
     * @param feature as the subject of a sentence, such as "renaming a set"
     * @throws Refusal that names the nodes which are in the way
     */
    public void require(ClusterFormat needed, String feature) {
        State now = state;
        if (!now.format().includes(needed)) {
            String nodes = now.waitingFor().isEmpty() ? "" : "; it waits for " + String.join(", ", now.waitingFor());
            String reason = "%s needs cluster format %d, and the cluster keeps format %d until every node is upgraded%s"
                    .formatted(feature, needed.number(), now.format().number(), nodes);
            throw new Refusal(Refusal.Kind.STATE_CONFLICT, null, reason);
        }
    }

    public FormatInfo info() {
        State now = state;
        return new FormatInfo(now.format().number(), ClusterFormat.NEWEST.number(), now.waitingFor());
    }

    void set(ClusterFormat format, List<String> waitingFor) {
        state = new State(format, waitingFor);
    }
}
