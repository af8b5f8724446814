package dunlin.faults;

import static dunlin.faults.Fault.Need.FULL_FAILOVER;
import static dunlin.faults.Fault.Need.NAMESPACES;
import static dunlin.faults.Fault.Need.OBJECT_STORE;
import static dunlin.faults.Fault.Need.PEERS;
import static dunlin.faults.Fault.Need.PGBOUNCER;
import static dunlin.faults.Fault.Need.THIS_BUILD;

import dunlin.postgres.Server;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Function;

/** The kinds of fault. Each harms a cluster, undoes the harm, and says in a few words what it chose. */
enum Fault {
    KILL_OWNER(Harm.A_NODE, Kills::owner),
    KILL_REPLICA(Harm.A_NODE, Kills::replica, PEERS),
    KILL_COORDINATOR(Harm.A_NODE, Kills::coordinator, PEERS),
    KILL_ALL(Harm.THE_CLUSTER, Kills::all),
    WIPE_OWNER(Harm.A_NODE, Kills::wipeOwner),
    RESTART_REPLICA_IN_DELETES(Harm.A_NODE, Kills::replicaDuringDeletes, PEERS),
    PAUSE_OWNER(Harm.A_NODE, Pauses::owner, PEERS),
    RECREATE_BEHIND_REPLICA(Harm.A_NODE, Pauses::recreateBehindReplica, PEERS),
    PARTITION_OWNER(Harm.A_NODE, Partitions::owner, PEERS, NAMESPACES),
    PARTITION_COORDINATOR(Harm.A_NODE, Partitions::coordinator, PEERS, NAMESPACES),
    PARTITION_PAIR(Harm.A_NODE, Partitions::pair, PEERS, NAMESPACES),
    ONE_WAY_MESSAGES(Harm.A_NODE, Partitions::oneWayMessages, PEERS, NAMESPACES),
    ONE_WAY_PACKETS(Harm.A_NODE, Partitions::oneWayPackets, PEERS, NAMESPACES),
    ISOLATE_OWNER(Harm.A_NODE, Partitions::isolateOwner, PEERS, NAMESPACES),
    RESTART_SEED_APART(Harm.A_NODE, Partitions::restartFirstSeedApart, PEERS, NAMESPACES),
    CUT_DATABASE(Harm.A_NODE, Partitions::ownerFromDatabase, NAMESPACES),
    RESTART_DATABASE(Harm.THE_DATABASE, scene -> Outages.restart(scene, Server.Shutdown.FAST)),
    CRASH_DATABASE(Harm.THE_DATABASE, scene -> Outages.restart(scene, Server.Shutdown.IMMEDIATE)),
    PROMOTE_STANDBY(Harm.THE_DATABASE, Outages::promoteStandby),
    RESTART_PGBOUNCER(Harm.THE_DATABASE, Outages::restartPgBouncer, PGBOUNCER),
    LOCK_JOURNAL(Harm.THE_DATABASE, Outages::lockJournal, THIS_BUILD),
    STORE_OUTAGE(Harm.THE_STORE, StoreFaults::outage, OBJECT_STORE),
    STORE_KILL(Harm.THE_CLUSTER, StoreFaults::kill, OBJECT_STORE),
    OVERLOAD(Harm.THE_CLUSTER, Flood::overload, THIS_BUILD, FULL_FAILOVER),
    MOVE(Harm.THE_CLUSTER, Chores::move, PEERS),
    DRAIN(Harm.THE_CLUSTER, Chores::drain, PEERS),
    ROLLING_UPGRADE(Harm.THE_CLUSTER, Chores::rollingUpgrade, PEERS),
    MOVE_KILL_SOURCE(Harm.THE_CLUSTER, scene -> SagaKills.kill(scene, SagaKills.Party.SOURCE), PEERS),
    MOVE_KILL_TARGET(Harm.THE_CLUSTER, scene -> SagaKills.kill(scene, SagaKills.Party.TARGET), PEERS),
    MOVE_KILL_SAGA(Harm.THE_CLUSTER, scene -> SagaKills.kill(scene, SagaKills.Party.SAGA), PEERS),
    REBUILD(Harm.THE_CLUSTER, JobKills::rebuildUnharmed, THIS_BUILD),
    REBUILD_KILL(Harm.THE_CLUSTER, scene -> JobKills.kill(scene, JobKills.Kind.REBUILD), PEERS, THIS_BUILD),
    COPY_KILL(Harm.THE_CLUSTER, scene -> JobKills.kill(scene, JobKills.Kind.COPY), PEERS, THIS_BUILD),
    RENAME_KILL(Harm.THE_CLUSTER, RenameKills::kill, PEERS, THIS_BUILD),
    /** Tests the harness: no database survives this, so the run must fail. It comes up only if it is asked for. */
    PLANT_LOST_WRITE(Harm.THE_CLUSTER, Kills::plantLostWrite);

    /** What a fault must have to itself. One whose checks no other fault may disturb has the whole cluster. */
    private enum Harm {
        A_NODE,
        THE_DATABASE,
        THE_STORE,
        THE_CLUSTER
    }

    enum Need {
        PEERS,
        NAMESPACES,
        PGBOUNCER,
        OBJECT_STORE,
        /** On every node, because the release is known not to stand the fault, or lacks the feature. */
        THIS_BUILD,
        /** Shorter timings put out a node that is only busy, as they are meant to. */
        FULL_FAILOVER
    }

    private final Harm harm;
    private final Function<Scene, String> injection;
    private final Set<Need> needs;

    Fault(Harm harm, Function<Scene, String> injection, Need... needs) {
        this.harm = harm;
        this.injection = injection;
        this.needs = Set.of(needs);
    }

    static List<Fault> survivable() {
        return Arrays.stream(values())
                .filter(fault -> fault != PLANT_LOST_WRITE)
                .toList();
    }

    boolean isPossible(Options options, boolean hasNamespaces) {
        return (options.atOnce == 1 || harm != Harm.THE_CLUSTER)
                && needs.stream().allMatch(need -> switch (need) {
                    case PEERS -> options.nodes > 1;
                    case NAMESPACES -> hasNamespaces;
                    case PGBOUNCER -> options.pgbouncer;
                    case OBJECT_STORE -> options.objectStore;
                    case THIS_BUILD -> !options.mixed;
                    case FULL_FAILOVER -> options.failover().compareTo(Options.DEFAULT_FAILOVER) >= 0;
                });
    }

    /** Whether it can strike while these do. */
    boolean canJoin(List<Fault> others) {
        return harm == Harm.A_NODE || others.stream().noneMatch(other -> other.harm == harm);
    }

    String inject(Scene scene) {
        return injection.apply(scene);
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
