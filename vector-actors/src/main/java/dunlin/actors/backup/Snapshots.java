package dunlin.actors.backup;

import static java.util.Objects.requireNonNull;

import dunlin.actors.call.Refusals;
import dunlin.actors.residency.Authority;
import dunlin.actors.residency.Resident;
import dunlin.actors.residency.Residents;
import dunlin.cluster.Peers;
import dunlin.diskann.Bytes;
import dunlin.diskann.Change;
import dunlin.diskann.Detail;
import dunlin.diskann.Element;
import dunlin.persistence.FaultPoint;
import dunlin.persistence.SetKey;
import dunlin.persistence.SetSettings;
import dunlin.persistence.copy.ReadView;
import dunlin.persistence.format.Parts;
import dunlin.persistence.store.SetStore;
import dunlin.service.BackupService;
import dunlin.service.Refusal;
import dunlin.wire.Results;
import dunlin.wire.Values;
import dunlin.wire.proto.Wire;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;

/**
 * The owner's part in a backup. While a snapshot is held its set can reuse no slot and free no memory, so each is read
 * into a {@link Spool} at once, however slow the client is. Any thread may call.
 */
public final class Snapshots {
    private static final int MOST_OPEN = 32;

    private final SetStore store;
    private final Residents residents;
    private final Authority authority;
    private final Map<Long, Spool> spools = new ConcurrentHashMap<>();

    /** Those of partitions, which do not count towards the limit. The snapshot of the whole set does. */
    private final Set<Long> uncounted = new HashSet<>();

    private final SecureRandom numbers = new SecureRandom();
    private boolean stopped;

    public Snapshots(SetStore store, Residents residents, Authority authority) {
        this.store = store;
        this.residents = residents;
        this.authority = authority;
    }

    public void serveOn(Peers peers) {
        peers.serve(Wire.Request.KindCase.SNAPSHOT_STEP, (_, request) -> answer(request.getSnapshotStep()));
    }

    CompletableFuture<Wire.Reply> answer(Wire.SnapshotStep step) {
        return CompletableFuture.supplyAsync(() -> run(step), Thread::startVirtualThread)
                .exceptionally(failure ->
                        reply(Wire.SnapshotState.newBuilder().setRefusal(Results.encodeRefusal(Refusals.of(failure)))));
    }

    /** Makes one snapshot of those of a set's partitions, and closes them once it has their parts. */
    BackupService.Snapshot join(SetSettings settings, List<BackupService.Snapshot> partitions, BackupService source) {
        long number = numbers.nextLong();
        Spool spool = register(number, true);
        Thread.ofVirtual()
                .start(() -> fill(spool, () -> {
                    try {
                        spool.add(Parts.ofSettings(settings), () -> false);
                        relay(partitions, source, spool);
                    } catch (CompletionException _) {
                        throw Refusals.noSuchSnapshot();
                    } finally {
                        partitions.forEach(partition -> {
                            var _ = source.closeSnapshot(partition.id());
                        });
                    }
                }));
        return new BackupService.Snapshot(
                new BackupService.SnapshotId(store.nodeId(), number),
                partitions.stream().mapToInt(BackupService.Snapshot::size).reduce(0, Math::addExact),
                partitions.stream().mapToLong(BackupService.Snapshot::sequence).sum(),
                partitions.stream().mapToLong(BackupService.Snapshot::digest).sum());
    }

    void closeIdle(Duration limit) {
        spools.forEach((number, spool) -> {
            if (spool.isIdleFor(limit)) {
                spools.remove(number);
                spool.close();
            }
        });
    }

    synchronized void stop() {
        stopped = true;
        spools.values().forEach(Spool::close);
        spools.clear();
    }

    private Wire.Reply run(Wire.SnapshotStep step) {
        if (step.hasOpen()) {
            return open(Values.key(step.getOpen()));
        }
        Spool spool = step.hasClose() ? spools.remove(step.getSnapshot()) : spools.get(step.getSnapshot());
        if (spool == null) {
            throw Refusals.noSuchSnapshot();
        }
        if (step.hasClose()) {
            spool.close();
            return reply(Wire.SnapshotState.newBuilder());
        }
        return reply(Wire.SnapshotState.newBuilder().setPart(Values.encode(spool.read(step.getPart()))));
    }

    private Wire.Reply open(SetKey key) {
        FaultPoint.BEFORE_BACKUP.reach(key);
        Resident resident = residents.find(key);
        ReadView view = resident == null || !authority.vouchesFor(resident) ? null : resident.copy.view();
        if (resident == null || view == null) {
            return Values.ELSEWHERE;
        }
        boolean started = false;
        try {
            // A partitioned set has taken the key since it was described, so the caller must describe it again.
            if (view.settings().isHeadAt(key)) {
                return Values.ELSEWHERE;
            }
            long number = numbers.nextLong();
            Spool spool = register(number, !key.isPartition());
            Wire.Reply opened = reply(Wire.SnapshotState.newBuilder()
                    .setSnapshot(number)
                    .setSize(view.stored().size())
                    .setSeq(view.sequence())
                    .setDigest(view.digest()));
            Thread.ofPlatform().name("dunlin-snapshot").daemon().start(() -> copy(resident, view, spool));
            started = true;
            return opened;
        } finally {
            if (!started) {
                view.close();
            }
        }
    }

    private synchronized Spool register(long number, boolean counted) {
        if (stopped) {
            throw Refusals.stopping();
        }
        uncounted.retainAll(spools.keySet());
        if (!counted) {
            uncounted.add(number);
        } else if (spools.size() - uncounted.size() >= MOST_OPEN) {
            throw new Refusal(
                    Refusal.Kind.UNAVAILABLE, null, "the set's node has " + MOST_OPEN + " snapshots open; try again");
        }
        Spool spool = new Spool(store.folder(), number);
        spools.put(number, spool);
        return spool;
    }

    private static void copy(Resident resident, ReadView view, Spool spool) {
        resident.backups.incrementAndGet();
        try (view) {
            fill(spool, () -> {
                spool.add(Parts.ofSettings(view.settings()), resident.copy::isClosed);
                for (Iterator<Element> rest = view.stored().elements(Detail.ALL).iterator(); rest.hasNext(); ) {
                    spool.add(Parts.ofElements(nextPart(rest)), resident.copy::isClosed);
                }
            });
        } finally {
            resident.backups.decrementAndGet();
        }
    }

    /** A part from each in turn, so that none is left idle. */
    private static void relay(List<BackupService.Snapshot> partitions, BackupService source, Spool spool) {
        int[] left = partitions.stream().mapToInt(BackupService.Snapshot::size).toArray();
        for (int number = 1; IntStream.of(left).anyMatch(elements -> elements > 0); number++) {
            for (int i = 0; i < left.length; i++) {
                if (left[i] > 0) {
                    Bytes part = source.part(partitions.get(i).id(), number).join();
                    left[i] -= Parts.elements(part).size();
                    spool.add(part, () -> false);
                }
            }
        }
    }

    private static void fill(Spool spool, Runnable addParts) {
        try {
            addParts.run();
            spool.end(new Refusal(Refusal.Kind.INVALID, "part", "the snapshot has no more parts"));
        } catch (RuntimeException | OutOfMemoryError e) {
            spool.end(Refusals.of(e));
        }
    }

    private static List<Change.Put> nextPart(Iterator<Element> rest) {
        List<Change.Put> part = new ArrayList<>();
        for (long bytes = 0; rest.hasNext() && bytes < Parts.BYTES && part.size() < Parts.MOST_ELEMENTS; ) {
            Element element = rest.next();
            part.add(new Change.Put(
                    element.name(), requireNonNull(element.vector()), requireNonNull(element.revision())));
            bytes += Parts.bytesOf(part.getLast());
        }
        return part;
    }

    private static Wire.Reply reply(Wire.SnapshotState.Builder state) {
        return Wire.Reply.newBuilder().setSnapshotState(state).build();
    }
}
