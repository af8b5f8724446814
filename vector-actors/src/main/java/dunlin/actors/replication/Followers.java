package dunlin.actors.replication;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dunlin.actors.call.Clock;
import dunlin.actors.residency.Authority;
import dunlin.actors.residency.CopyLoader;
import dunlin.actors.residency.Resident;
import dunlin.actors.residency.Residents;
import dunlin.actors.shard.Inbox;
import dunlin.cluster.Peers;
import dunlin.cluster.placement.Placement;
import dunlin.persistence.Pools;
import dunlin.persistence.ShardKey;
import dunlin.persistence.jdbc.Assignments;
import dunlin.persistence.jdbc.Catalog;
import dunlin.persistence.jdbc.ClusterTables;
import dunlin.wire.Values;
import dunlin.wire.proto.Wire;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.function.Predicate;

/**
 * The replicas that this node holds. Owners push to them, but the database has the last word: it says which there
 * should be and how far each set has got. So they stay readable, with a known lag, while an owner is gone.
 */
public final class Followers {
    /** A replica refuses reads unless it had every committed write this long ago. */
    static final Duration MOST_LAG = Duration.ofSeconds(5);

    /** How long the copy of a set that has moved away waits to be made a replica. */
    private static final Duration STRAY = Duration.ofSeconds(10);

    private final ClusterTables tables;
    private final Residents residents;
    private final Authority authority;
    private final Promotions promotions;
    private final Placement placement;
    private final CopyLoader loader;
    private final Executor replay;
    private final Executor catchUp;
    private final Map<ShardKey, Follower> followers = new ConcurrentHashMap<>();

    /** The slots that are migrating here, each with the number of migrations that say so. */
    private final Map<Integer, Integer> arriving = new ConcurrentHashMap<>();

    private boolean stopped;

    public Followers(
            ClusterTables tables,
            CopyLoader loader,
            Authority authority,
            Inbox inbox,
            Placement placement,
            Pools pools) {
        this.tables = tables;
        this.loader = loader;
        this.authority = authority;
        promotions = new Promotions(
                key -> authority.holds(key.slot()) ? inbox.verify(key) : completedFuture(false), pools.atMost(1));
        this.placement = placement;
        residents = loader.residents();
        replay = pools.atMost(2 * Pools.CORES);
        catchUp = pools.atMost(4);
    }

    public void serveOn(Peers peers) {
        peers.serve(Wire.Request.KindCase.PUSH, (_, request) -> onPush(request.getPush()));
    }

    Collection<Follower> all() {
        return followers.values();
    }

    /** Leaves the files, which the next start can use. */
    public synchronized void stop() {
        stopped = true;
        promotions.clear();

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
        retire(set.key(), follower -> follower.setId == set.id());
        newFollower(set.key(), set.id()).dropCopy();
    }

    CompletableFuture<Wire.Reply> onPush(Wire.Push push) {
        ShardKey key = Values.key(push.getKey());
        if (push.getRetire()) {
            retire(key, old -> old.setId == push.getSetId() && !expects(key.slot()));
            return completedFuture(Values.DONE);
        }
        Follower follower = follower(key, push.getSetId()).orElse(null);
        if (follower == null) {
            return completedFuture(Values.ELSEWHERE);
        }
        return follower.offer(push)
                .thenApply(answer -> Wire.Reply.newBuilder().setFollowed(answer).build());
    }

    /** Asks the database which sets to follow, and how far they have got. */
    public void poll() {
        long asked = System.nanoTime();
        boolean failingOver = placement.isReplacing();
        Set<ShardKey> wanted = new HashSet<>();
        List<Long> promoted = new ArrayList<>();
        for (Assignments.Duty duty : tables.replicas().dutiesOf(tables.self())) {
            ShardKey key = duty.set().key();
            Resident resident = residents.find(key);
            boolean here = authority.holds(key.slot());
            if (here && (resident == null || resident.isOwned())) {
                promoted.add(duty.set().id());
                continue;
            }
            wanted.add(key);
            // A restored set may have a lower id than the one that it replaced.
            retire(key, follower -> follower.setId > duty.set().id() && follower.isOlderThan(asked));
            follower(key, duty.set().id())
                    .ifPresent(follower -> follower.sighted(duty.set().head(), asked));
            if (here && !failingOver) {
                promotions.add(key);
            } else if (!duty.owned()) {
                // The failover need not wait for a client.
                placement.placeSoon(key.slot());
            }
        }
        for (int slot : arriving.keySet()) {
            for (Catalog.Entry set : tables.sets().inSlot(slot)) {
                Follower follower = followers.get(set.key());
                if (follower != null && follower.setId == set.id()) {
                    wanted.add(set.key());
                    follower.sighted(set.head(), asked);
                }
            }
        }
        for (ShardKey key : followers.keySet()) {
            if (!wanted.contains(key)) {
                retire(key, follower -> follower.isOlderThan(asked));
            }
        }
        tables.replicas().resign(tables.self(), promoted);
        dropStrays();
    }

    private void dropStrays() {
        for (Resident resident : residents.all()) {
            boolean wanted = resident.isOwned() || followers.containsKey(resident.key) || expects(resident.slot);
            if (wanted || resident.idleMillis() <= STRAY.toMillis()) {
                continue;
            }
            if (authority.holds(resident.slot)) {
                promotions.add(resident.key);
            } else {
                newFollower(resident.key, resident.setId()).retire();
            }
        }
    }

    /** Empty for a set whose key has since been given to a newer one. */
    private synchronized Optional<Follower> follower(ShardKey key, long setId) {
        if (stopped) {
            return Optional.empty();
        }
        retire(key, follower -> follower.setId < setId);
        return Optional.of(followers.computeIfAbsent(key, _ -> newFollower(key, setId)))
                .filter(follower -> follower.setId == setId);
    }

    private Follower newFollower(ShardKey key, long setId) {
        return new Follower(key, setId, loader, authority, replay, catchUp, Clock.SYSTEM);
    }

    private synchronized void retire(ShardKey key, Predicate<Follower> condition) {
        Follower follower = followers.get(key);
        if (follower != null && condition.test(follower)) {
            followers.remove(key);
            follower.retire();
        }
    }
}
