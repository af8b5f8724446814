package dunlin.actors.replication;

import dunlin.actors.call.Clock;
import dunlin.actors.residency.Authority;
import dunlin.actors.residency.CopyLoader;
import dunlin.actors.residency.Resident;
import dunlin.actors.residency.Residents;
import dunlin.actors.shard.Batcher;
import dunlin.cluster.Peers;
import dunlin.cluster.Placement;
import dunlin.persistence.SetKey;
import dunlin.persistence.Threads;
import dunlin.persistence.jdbc.Assignments;
import dunlin.persistence.jdbc.Catalog;
import dunlin.persistence.store.SetStore;
import dunlin.wire.Values;
import dunlin.wire.proto.Wire;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.ScheduledExecutorService;
import java.util.function.Predicate;

/**
 * The replicas that this node holds. Owners push to them, but the database has the last word: it says which there
 * should be and how far each set has got. So they stay readable, with a known lag, while an owner is gone.
 */
public final class Followers {
    /** A replica refuses reads unless it had every committed write this long ago. */
    static final Duration MOST_LAG = Duration.ofSeconds(5);

    private static final Duration POLL = Duration.ofMillis(500);

    /** How long the copy of a set that has moved away waits to be made a replica. */
    private static final Duration STRAY = Duration.ofSeconds(10);

    private final SetStore store;
    private final Residents residents;
    private final Authority authority;
    private final Batcher batcher;
    private final Placement placement;
    private final CopyLoader loader;
    private final Executor replay =
            Threads.pool("replay", 2 * Runtime.getRuntime().availableProcessors());
    private final Executor catchUp = Threads.pool("catch-up", 4);
    private final Map<SetKey, Follower> followers = new ConcurrentHashMap<>();
    private final ScheduledExecutorService thread = Threads.timer("follow");

    /** The slots that are migrating here, each with the number of migrations that say so. */
    private final Map<Integer, Integer> arriving = new ConcurrentHashMap<>();

    private boolean stopped;

    public Followers(
            SetStore store,
            Residents residents,
            CopyLoader loader,
            Authority authority,
            Batcher batcher,
            Placement placement) {
        this.store = store;
        this.residents = residents;
        this.loader = loader;
        this.authority = authority;
        this.batcher = batcher;
        this.placement = placement;
    }

    public void start(Peers peers, Auditor auditor) {
        peers.serve(Wire.Request.KindCase.PUSH, (_, request) -> onPush(request.getPush()));
        Threads.repeat(thread, POLL, this::poll);
        auditor.start(followers.values());
    }

    /** Leaves the files, which the next start can use. */
    public synchronized void stop() {
        stopped = true;
        thread.shutdownNow();
        followers.values().forEach(Follower::stop);
        followers.clear();
    }

    public boolean isRecent(Resident resident) {
        Follower follower = followers.get(resident.key);
        return follower != null && follower.isWithin(resident, MOST_LAG);
    }

    /** While a slot is expected, the followers of its sets stay, though the database does not list them. */
    void expect(int slot, boolean expected) {
        arriving.merge(slot, expected ? 1 : -1, (before, change) -> before + change == 0 ? null : before + change);
    }

    boolean expects(int slot) {
        return arriving.containsKey(slot);
    }

    /** Stops following a set, and returns once its copy and its files are gone. */
    void drop(Catalog.Entry set) {
        retire(set.key(), follower -> follower.setId() == set.id());
        newFollower(set.key(), set.id()).dropCopy();
    }

    CompletableFuture<Wire.Reply> onPush(Wire.Push push) {
        SetKey key = Values.key(push.getKey());
        if (push.getRetire()) {
            retire(key, follower -> follower.setId() == push.getSetId() && !expects(key.slot()));
            return CompletableFuture.completedFuture(Values.DONE);
        }
        return follower(key, push.getSetId())
                .map(follower -> follower.offer(push)
                        .thenApply(answer ->
                                Wire.Reply.newBuilder().setFollowed(answer).build()))
                .orElseGet(() -> CompletableFuture.completedFuture(Values.ELSEWHERE));
    }

    private void poll() {
        long asked = System.nanoTime();
        Set<SetKey> wanted = new HashSet<>();
        List<Long> promoted = new ArrayList<>();
        for (Assignments.Duty duty : store.tables().replicas().dutiesOf(store.nodeId())) {
            SetKey key = duty.set().key();
            Resident resident = residents.find(key);
            boolean here = authority.holds(key.slot());
            if (here && (resident == null || authority.owns(resident))) {
                promoted.add(duty.set().id());
                continue;
            }
            wanted.add(key);
            // A restored set may have a lower id than the one that it replaced.
            retire(key, follower -> follower.setId() > duty.set().id() && follower.isOlderThan(asked));
            follower(key, duty.set().id())
                    .ifPresent(follower -> follower.sighted(duty.set().head(), asked));
            if (here) {
                batcher.verify(key);
            } else if (!duty.owned()) {
                // The failover need not wait for a client.
                placement.placeSoon(key.slot());
            }
        }
        for (int slot : arriving.keySet()) {
            for (Catalog.Entry set : store.catalog().inSlot(slot)) {
                Follower follower = followers.get(set.key());
                if (follower != null && follower.setId() == set.id()) {
                    wanted.add(set.key());
                    follower.sighted(set.head(), asked);
                }
            }
        }
        for (SetKey key : followers.keySet()) {
            if (!wanted.contains(key)) {
                retire(key, follower -> follower.isOlderThan(asked));
            }
        }
        store.tables().replicas().resign(store.nodeId(), promoted);
        dropStrays();
    }

    private void dropStrays() {
        for (Resident resident : residents.all()) {
            if (!authority.owns(resident)
                    && !followers.containsKey(resident.key)
                    && !expects(resident.slot)
                    && resident.idleMillis() > STRAY.toMillis()) {
                if (authority.holds(resident.slot)) {
                    batcher.verify(resident.key);
                } else {
                    newFollower(resident.key, resident.copy.id()).retire();
                }
            }
        }
    }

    /** Empty for a set whose key has since been given to a newer one. */
    private synchronized Optional<Follower> follower(SetKey key, long setId) {
        if (stopped) {
            return Optional.empty();
        }
        retire(key, follower -> follower.setId() < setId);
        return Optional.of(followers.computeIfAbsent(key, _ -> newFollower(key, setId)))
                .filter(follower -> follower.setId() == setId);
    }

    private Follower newFollower(SetKey key, long setId) {
        return new Follower(key, setId, residents, loader, authority, replay, catchUp, Clock.SYSTEM);
    }

    private synchronized void retire(SetKey key, Predicate<Follower> condition) {
        Follower follower = followers.get(key);
        if (follower != null && condition.test(follower)) {
            followers.remove(key);
            follower.retire();
        }
    }
}
