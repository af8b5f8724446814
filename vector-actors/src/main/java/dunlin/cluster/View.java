package dunlin.cluster;

import dunlin.persistence.jdbc.Roster;
import dunlin.service.NodeInfo;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.pekko.cluster.ClusterEvent;
import org.apache.pekko.cluster.Member;
import org.apache.pekko.cluster.MemberStatus;
import org.apache.pekko.util.Version;
import org.jspecify.annotations.Nullable;

/**
 * The cluster at one moment: the database's rows, with what Pekko says of each.
 *
 * @param complete whether every member that is not down has a row
 */
public record View(List<Node> nodes, boolean complete) {
    static final View EMPTY = new View(List.of(), false);

    /** A node that has a row. One that is no member is about to join, or has gone. */
    public record Node(Roster.Entry row, boolean member, NodeInfo.State state, boolean coordinator) {
        public long id() {
            return row.node().id();
        }

        public String name() {
            return row.node().name();
        }

        public String address() {
            return row.node().address();
        }

        public Peer peer() {
            return Peer.of(row.node());
        }

        /** Whether the replicas that it has may stay. */
        public boolean mayHoldReplicas() {
            return member && !row.deposed() && !row.draining();
        }

        /** Whether it may be given slots and replicas. */
        public boolean takesSets() {
            return state == NodeInfo.State.UP && !row.draining() && !row.stopping();
        }

        public Version version() {
            return new Version(row.node().version());
        }

        NodeInfo info() {
            Roster.Load load = row.load();
            return new NodeInfo(
                    name(),
                    address(),
                    row.node().version(),
                    state == NodeInfo.State.UP && row.stopping() ? NodeInfo.State.LEAVING : state,
                    coordinator,
                    row.draining(),
                    load.slots(),
                    load.loadedSets(),
                    load.memoryBytes(),
                    load.memoryBudget());
        }
    }

    static View of(List<Roster.Entry> rows, ClusterEvent.CurrentClusterState cluster) {
        Map<Long, Member> members = new HashMap<>();
        for (Member member : cluster.getMembers()) {
            if (!member.status().equals(MemberStatus.down())) {
                members.put(member.uniqueAddress().longUid(), member);
            }
        }
        Optional<Member> oldest = members.values().stream().min(Member.ageOrdering());
        List<Node> nodes = new ArrayList<>();
        for (Roster.Entry row : rows) {
            Member member = members.remove(row.node().member());
            boolean coordinator = member != null && oldest.orElseThrow().equals(member);
            nodes.add(new Node(row, member != null, stateOf(row, member, cluster.getUnreachable()), coordinator));
        }
        return new View(List.copyOf(nodes), members.isEmpty());
    }

    public Optional<Node> node(long id) {
        return nodes.stream().filter(node -> node.id() == id).findFirst();
    }

    public Optional<Node> named(String name) {
        return nodes.stream().filter(node -> node.name().equals(name)).findFirst();
    }

    public boolean isUp(long id) {
        return node(id).filter(node -> node.state() == NodeInfo.State.UP).isPresent();
    }

    public List<NodeInfo> infos() {
        return nodes.stream().map(Node::info).toList();
    }

    private static NodeInfo.State stateOf(Roster.Entry row, @Nullable Member member, Set<Member> unreachable) {
        if (row.deposed()) {
            return NodeInfo.State.DOWN;
        }
        if (member != null && unreachable.contains(member)) {
            return NodeInfo.State.UNREACHABLE;
        }
        if (member == null || member.status().equals(MemberStatus.joining())) {
            return NodeInfo.State.JOINING;
        }
        return member.status().equals(MemberStatus.up()) ? NodeInfo.State.UP : NodeInfo.State.LEAVING;
    }
}
