package dunlin.actors;

import static java.util.Objects.requireNonNull;

import dunlin.actors.residency.Authority;
import dunlin.actors.residency.Claim;
import dunlin.actors.residency.CopyLoader;
import dunlin.actors.residency.Eviction;
import dunlin.actors.residency.Resident;
import dunlin.actors.residency.Residents;
import dunlin.cluster.FlushMarks;
import dunlin.cluster.placement.SlotOwnership;
import dunlin.diskann.Bytes;
import dunlin.diskann.Change;
import dunlin.diskann.Revision;
import dunlin.persistence.ShardKey;
import dunlin.persistence.copy.SetCopy;
import dunlin.persistence.database.Database;
import dunlin.persistence.format.Event;
import dunlin.persistence.jdbc.Catalog;
import dunlin.persistence.jdbc.ClusterTables;
import dunlin.persistence.jdbc.Commit;
import dunlin.persistence.jdbc.Contexts;
import dunlin.persistence.jdbc.Journal;
import dunlin.persistence.jdbc.Roster;
import dunlin.persistence.store.SetStore;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The copies of one node, over SQLite, with no actors and no cluster. A second connection stands for the node that owns the
 * sets and commits their events.
 */
public final class TestNode implements AutoCloseable {
    public final FakeClock clock = new FakeClock();

    /** The term in which this node holds every slot. */
    public final AtomicLong term = new AtomicLong(SlotOwnership.NONE);

    public final AtomicBoolean lease = new AtomicBoolean(true);
    public final Authority authority = new Authority(_ -> term.get(), lease::get);
    public final Residents residents;
    public final SetStore store;
    public final Eviction eviction;
    public final CopyLoader loader;

    private final Map<ShardKey, List<Change>> added = new HashMap<>();
    private final Database owner;
    private final ClusterTables tables;
    private final Contexts contexts;
    private final Journal journal;

    public TestNode(Path folder) {
        String url = "jdbc:sqlite:" + folder.resolve("sets.db");
        store = SetStore.open(folder.resolve("data"), url, 64 << 20);
        residents =
                new Residents(new FlushMarks(), authority, clock, store.pools().atMost(1));
        eviction = new Eviction(store.budget(), store.tables().database(), residents, Runnable::run);
        loader = new CopyLoader(store.tables(), store.loader(), store.files(), residents, eviction, Runnable::run);
        owner = Database.open(url);
        tables = new ClusterTables(owner, Runnable::run);
        tables.roster().found(new Roster.Identity(owner.node(), 1, "owner", "", List.of(), "owner", "", "1"));
        contexts = new Contexts(owner, "owner");
        journal = new Journal(owner, contexts, store.pools());
    }

    /** Commits an empty set. */
    public Catalog.Entry create(ShardKey key) {
        tables.slots().claim(List.of(key.slot()), owner.node());
        Commit.Append first = new Commit.Append(
                new Event(Samples.PLAIN, List.of()).encode(), Samples.PLAIN, contexts.reserve(), null);
        journal.append(new Commit(key, Commit.NO_SET, null, first, Commit.Conditions.NONE, List.of()), 1)
                .join();
        return stored(key);
    }

    /** Commits one new element, and gives the event. */
    public byte[] add(ShardKey key, String name) {
        Catalog.Entry set = stored(key);
        Change put = new Change.Put(Bytes.utf8(name), Samples.VECTOR, new Revision(1, 1, 1, Bytes.EMPTY));
        added.computeIfAbsent(key, _ -> new ArrayList<>()).add(put);
        byte[] event = new Event(null, List.of(put)).encode();
        journal.append(
                        new Commit(
                                key,
                                set.id(),
                                null,
                                new Commit.Append(event, null, null, null),
                                Commit.Conditions.NONE,
                                List.of()),
                        set.head() + 1)
                .join();
        return event;
    }

    /** What the owner's copy would have, after all that was added. */
    public long digest(ShardKey key) {
        List<Change> changes = added.getOrDefault(key, List.of());
        SetCopy copy = store.loader().create(Samples.PLAIN);
        copy.reserve(changes);
        copy.apply(stored(key).id(), 1, new Event(Samples.PLAIN, changes), List.of());
        long digest = copy.state().digest();
        copy.close(true).join();
        return digest;
    }

    public Catalog.Entry stored(ShardKey key) {
        return store.tables().sets().find(key).orElseThrow();
    }

    /** Commits an empty set, and brings it into memory. */
    public Resident createAndLoad(ShardKey key) {
        try (Claim claim = residents.claim(key)) {
            return createAndLoad(claim);
        }
    }

    public Resident createAndLoad(Claim claim) {
        create(claim.key());
        loader.open(claim, _ -> true);
        return requireNonNull(claim.resident());
    }

    @Override
    public void close() {
        term.set(SlotOwnership.NONE);
        residents.unloadAll();
        journal.close();
        owner.close();
        store.close();
    }
}
