package dunlin.cluster;

import dunlin.persistence.StorageException;
import dunlin.persistence.jdbc.Roster;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.apache.pekko.cluster.Member;
import org.apache.pekko.cluster.MemberStatus;
import org.apache.pekko.cluster.UniqueAddress;
import org.apache.pekko.remote.artery.QuarantinedEvent;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Puts out a node that has crashed, without waiting for Pekko's failure detector, which must be patient enough for a slow
 * one. A node has crashed if its beats have stopped and its cluster port takes no connection.
 *
 * <p>A wrong verdict costs that node a restart, and nothing else: its slots stay with it until its lease is over.
 */
final class CrashDetector {
    private static final Logger LOG = LoggerFactory.getLogger(CrashDetector.class);
    private static final int MISSED_BEATS = 2;

    private final Membership membership;
    private final Timings timings;
    private final Set<Suspect> probed = ConcurrentHashMap.newKeySet();

    /** A node, in the silence that has followed one of its beats. */
    private record Suspect(String address, long member, long beat) {
        static Suspect of(Roster.Entry row) {
            return new Suspect(row.node().address(), row.node().member(), row.beat());
        }

        /** For a member that has no row. */
        static Suspect of(Member member) {
            return new Suspect(
                    Peer.addressOf(member.address()), member.uniqueAddress().longUid(), -1);
        }
    }

    CrashDetector(Membership membership) {
        this.membership = membership;
        timings = membership.timings;
    }

    /** To be run after each reading of the table of nodes. It does not block. */
    void look() {
        List<View.Node> nodes = membership.view().nodes();
        Duration missed = timings.beat().multipliedBy(MISSED_BEATS);
        nodes.stream()
                .filter(node -> node.member() || !node.row().deposed())
                .filter(node -> membership.silences.isSilentFor(node.id(), missed))
                .forEach(node -> probe(Suspect.of(node.row())));
        members()
                .filter(member -> nodes.stream()
                        .noneMatch(node -> node.row().node().member()
                                == member.uniqueAddress().longUid()))
                .forEach(member -> probe(Suspect.of(member)));
    }

    /** A paused process accepts nothing, so probes must come seldom enough not to fill its backlog of connections. */
    private void probe(Suspect suspect) {
        if (!suspect.address().equals(membership.peers().self().address()) && probed.add(suspect)) {
            Executor later = CompletableFuture.delayedExecutor(timings.lease().toNanos(), TimeUnit.NANOSECONDS);
            membership.pools.background().execute(() -> {
                try {
                    judge(suspect, PortProbe.of(suspect.address()));
                } catch (StorageException e) {
                    LOG.debug("The database cannot confirm a crash at {}", suspect.address(), e);
                } finally {
                    later.execute(() -> probed.remove(suspect));
                }
            });
        }
    }

    private void judge(Suspect suspect, PortProbe port) {
        if (port == PortProbe.OPEN) {
            return;
        }
        Roster roster = membership.tables.roster();
        Optional<Roster.Entry> row = roster.read().stream()
                .filter(entry -> entry.node().member() == suspect.member())
                .findFirst();
        if (row.filter(entry -> !isStillSilent(entry, suspect, port)).isPresent()
                || !roster.depose(
                        membership.tables.self(),
                        row.stream().map(entry -> entry.node().id()).toList())) {
            return;
        }
        row.filter(entry -> !entry.deposed())
                .ifPresent(entry -> LOG.warn(
                        "Node {} at {} has stopped beating and takes no connections, so it is put out",
                        entry.node().name(),
                        suspect.address()));
        members()
                .map(Member::uniqueAddress)
                .filter(member -> member.longUid() == suspect.member())
                .forEach(this::down);
    }

    /** A refusal leaves no doubt. No answer may be this node's own trouble, so there the silence must be longer. */
    private boolean isStillSilent(Roster.Entry row, Suspect suspect, PortProbe port) {
        return row.beat() == suspect.beat()
                && (port == PortProbe.REFUSED
                        || membership.silences.isSilentFor(row.node().id(), timings.lease()));
    }

    /** Pekko removes a member that is down only once it is also unreachable, which news of a quarantine makes it. */
    private void down(UniqueAddress member) {
        var process = new org.apache.pekko.remote.UniqueAddress(member.address(), member.longUid());
        membership.cluster.system().eventStream().publish(new QuarantinedEvent(process));
        membership.cluster.down(member.address());
    }

    /** Without those that are on their way out already. */
    private Stream<Member> members() {
        return StreamSupport.stream(membership.cluster.state().getMembers().spliterator(), false)
                .filter(member -> !member.status().equals(MemberStatus.down())
                        && !member.status().equals(MemberStatus.exiting()));
    }
}
