package dunlin.faults;

import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;

/** The kinds of fault. Each harms a cluster, undoes the harm, and says in a few words what it chose. */
enum Fault {
    KILL_OWNER(Needs.A_NODE, Kills::owner),
    KILL_REPLICA(Needs.PEERS, Kills::replica),
    KILL_COORDINATOR(Needs.PEERS, Kills::coordinator),
    KILL_ALL(Needs.A_NODE, Kills::all),
    WIPE_OWNER(Needs.A_NODE, Kills::wipeOwner),
    RESTART_REPLICA_IN_DELETES(Needs.PEERS, Kills::replicaDuringDeletes),
    PAUSE_OWNER(Needs.PEERS, Pauses::owner),
    RECREATE_BEHIND_REPLICA(Needs.PEERS, Pauses::recreateBehindReplica),
    PARTITION_OWNER(Needs.PEERS_APART, Partitions::owner),
    PARTITION_COORDINATOR(Needs.PEERS_APART, Partitions::coordinator),
    PARTITION_PAIR(Needs.PEERS_APART, Partitions::pair),
    ONE_WAY_MESSAGES(Needs.PEERS_APART, Partitions::oneWayMessages),
    ONE_WAY_PACKETS(Needs.PEERS_APART, Partitions::oneWayPackets),
    ISOLATE_OWNER(Needs.PEERS_APART, Partitions::isolateOwner),
    RESTART_SEED_APART(Needs.PEERS_APART, Partitions::restartFirstSeedApart),
    CUT_DATABASE(Needs.A_NODE_APART, Partitions::ownerFromDatabase),
    RESTART_DATABASE(Needs.A_NODE, scene -> restartDatabase(scene, Postgres.Shutdown.FAST)),
    CRASH_DATABASE(Needs.A_NODE, scene -> restartDatabase(scene, Postgres.Shutdown.IMMEDIATE)),
    LOCK_JOURNAL(Needs.A_NODE, Fault::lockJournal),
    MOVE(Needs.PEERS, Chores::move),
    DRAIN(Needs.PEERS, Chores::drain),
    ROLLING_UPGRADE(Needs.PEERS, Chores::rollingUpgrade),
    MOVE_KILL_SOURCE(Needs.PEERS, scene -> SagaKills.kill(scene, SagaKills.Party.SOURCE)),
    MOVE_KILL_TARGET(Needs.PEERS, scene -> SagaKills.kill(scene, SagaKills.Party.TARGET)),
    MOVE_KILL_SAGA(Needs.PEERS, scene -> SagaKills.kill(scene, SagaKills.Party.SAGA)),
    /** Tests the harness: no database survives this, so the run must fail. It comes up only if it is asked for. */
    PLANT_LOST_WRITE(Needs.A_NODE, Kills::plantLostWrite);

    private enum Needs {
        A_NODE,
        A_NODE_APART,
        PEERS,
        PEERS_APART
    }

    private static final int JOURNAL_LOCKS = 3;

    private final Needs needs;
    private final Function<Scene, String> injection;

    Fault(Needs needs, Function<Scene, String> injection) {
        this.needs = needs;
        this.injection = injection;
    }

    static List<Fault> survivable() {
        return Arrays.stream(values())
                .filter(fault -> fault != PLANT_LOST_WRITE)
                .toList();
    }

    boolean isPossible(int nodes, boolean hasNamespaces) {
        return switch (needs) {
            case A_NODE -> true;
            case A_NODE_APART -> hasNamespaces;
            case PEERS -> nodes > 1;
            case PEERS_APART -> nodes > 1 && hasNamespaces;
        };
    }

    String inject(Scene scene) {
        return injection.apply(scene);
    }

    private static String restartDatabase(Scene scene, Postgres.Shutdown mode) {
        Postgres database = scene.cluster().database();
        var outage = scene.failovers(0, 1);
        database.stop(mode);
        Wait.pause(outage);
        database.start();
        return "away for " + outage.toMillis() + " ms";
    }

    /** Writes that were planned before a set's deadline commit after it, and those behind them find it passed. */
    private static String lockJournal(Scene scene) {
        List<Member> members = scene.cluster().members();
        Duration lead = scene.failovers(0.2, 0.3);
        for (int lock = 0; lock < JOURNAL_LOCKS; lock++) {
            new Renewals(scene.history())
                    .takeTurn(
                            scene.pick(members),
                            scene.pick(members),
                            lead,
                            deadline -> scene.cluster().database().lockJournalUntil(deadline.plus(lead.dividedBy(4))));
        }
        return JOURNAL_LOCKS + " times, from " + lead.toMillis() + " ms before a deadline";
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
