package dunlin.actors.backup;

import dunlin.actors.call.Refusals;
import dunlin.actors.residency.Resident;
import dunlin.actors.residency.Residents;
import dunlin.cluster.Peers;
import dunlin.diskann.Bytes;
import dunlin.diskann.Detail;
import dunlin.diskann.Element;
import dunlin.diskann.Snapshot;
import dunlin.diskann.filter.Filter;
import dunlin.persistence.FaultPoint;
import dunlin.persistence.SetSettings;
import dunlin.persistence.ShardKey;
import dunlin.persistence.context.DataFolder;
import dunlin.persistence.copy.Digest;
import dunlin.persistence.copy.ReadView;
import dunlin.persistence.format.Parts;
import dunlin.service.BackupService;
import dunlin.wire.Results;
import dunlin.wire.Values;
import dunlin.wire.proto.Wire;
import java.time.Duration;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The owner's part in a backup. While a snapshot is held its set can reuse no ordinal and free no memory, so each is read
 * into a {@link Spool} at once, however slow the client is. Any thread may call.
 */
public final class Snapshots {
    private static final int MOST_OPEN = 32;

    private final DataFolder folder;
    private final Executor threads;
    private final Residents residents;

    private final Map<Long, Spool> spools = new ConcurrentHashMap<>();

    private boolean stopped;

    public Snapshots(DataFolder folder, Residents residents, Executor threads) {
        this.folder = folder;
        this.threads = threads;
        this.residents = residents;
    }

    public void serveOn(Peers peers) {
        peers.serve(Wire.Request.KindCase.SNAPSHOT_STEP, (_, request) -> {
            var answer = CompletableFuture.supplyAsync(() -> run(request.getSnapshotStep()), threads);
            return answer.exceptionally(failure ->
                    reply(Wire.SnapshotState.newBuilder().setRefusal(Results.encodeRefusal(Refusals.of(failure)))));
        });
    }

    /** Makes one snapshot of those of a set's partitions, and closes them once it has their parts. */
    BackupService.Snapshot join(
            long self,
            SetSettings settings,
            List<BackupService.Snapshot> partitions,
            BackupService source,
            String holder) {
        Spool spool = register(true, holder);
        threads.execute(() -> fill(spool, () -> {
            try {
                spool.add(Parts.ofSettings(settings), () -> false);
                relay(partitions, source, spool);
            } catch (CompletionException _) {
                throw Refusals.noSuchSnapshot();
            } finally {
                for (BackupService.Snapshot partition : partitions) {
                    var _ = source.closeSnapshot(partition.id());
                }
            }
        }));
        return new BackupService.Snapshot(
                new BackupService.SnapshotId(self, spool.number),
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

    public synchronized void stop() {
        stopped = true;
        spools.values().forEach(Spool::close);
        spools.clear();
    }

    private Wire.Reply run(Wire.SnapshotStep step) {
        if (step.hasOpen()) {
            return open(
                    Values.key(step.getOpen()), Values.filter(step.hasWithin(), step.getWithin()), step.getHolder());
        }
        Spool spool = spools.get(step.getSnapshot());
        if (spool == null || !(step.getHolder().isEmpty() || step.getHolder().equals(spool.holder))) {
            throw Refusals.noSuchSnapshot();
        }
        if (step.hasClose()) {
            spools.remove(step.getSnapshot());
            spool.close();
            return reply(Wire.SnapshotState.newBuilder());
        }
        return reply(Wire.SnapshotState.newBuilder().setPart(Values.encode(spool.read(step.getPart()))));
    }

    private Wire.Reply open(ShardKey key, @Nullable Filter within, String holder) {
        FaultPoint.BEFORE_BACKUP.reach(key);
        Resident resident = residents.find(key);
        ReadView view = resident == null || !resident.isVouchedFor() ? null : resident.copy.view();
        if (resident == null || view == null) {
            return Values.ELSEWHERE;
        }
        boolean started = false;
        try {
            // The key has changed hands since the set was described, or is about to, so the caller must describe it
            // again.
            SetSettings settings = view.settings();
            if (settings.isHeadAt(key) || settings.isSealed() || settings.aliasOf() != null) {
                return Values.ELSEWHERE;
            }
            Snapshot elements = view.stored().within(within);
            Wire.SnapshotState.Builder state = Wire.SnapshotState.newBuilder()
                    .setSize(elements.size())
                    .setSeq(within == null ? view.sequence() : 0)
                    .setDigest(within == null ? view.digest() : Digest.of(elements));
            Spool spool = register(!key.isPartition() || settings.partitioning().count() == 1, holder);
            Wire.Reply opened = reply(state.setSnapshot(spool.number));
            threads.execute(() -> copy(resident, view, elements, spool));
            started = true;
            return opened;
        } finally {
            if (!started) {
                view.close();
            }
        }
    }

    /** The snapshots of partitions do not count towards the limit. That of the whole set does. */
    private synchronized Spool register(boolean counted, String holder) {
        if (stopped) {
            throw Refusals.stopping();
        }
        if (counted && spools.values().stream().filter(spool -> spool.counted).count() >= MOST_OPEN) {
            throw Refusals.unavailable("the set's node has " + MOST_OPEN + " snapshots open; try again");
        }
        Spool spool = new Spool(folder, counted, holder);
        spools.put(spool.number, spool);
        return spool;
    }

    private static void copy(Resident resident, ReadView view, Snapshot elements, Spool spool) {
        resident.backups.incrementAndGet();
        try (view) {
            fill(spool, () -> {
                spool.add(Parts.ofSettings(view.settings()), resident.copy::isClosed);
                for (Iterator<Element> rest = elements.elements(Detail.ALL).iterator(); rest.hasNext(); ) {
                    spool.add(Parts.ofElements(Parts.next(rest)), resident.copy::isClosed);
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
            spool.end(Refusals.invalid("part", "the snapshot has no more parts"));
        } catch (RuntimeException | OutOfMemoryError e) {
            spool.end(Refusals.of(e));
        }
    }

    private static Wire.Reply reply(Wire.SnapshotState.Builder state) {
        return Wire.Reply.newBuilder().setSnapshotState(state).build();
    }
}
