package dunlin.migration.job;

import static java.util.Objects.requireNonNull;

import dunlin.actors.StartedNode;
import dunlin.actors.catalog.Descriptor;
import dunlin.actors.catalog.SetCatalog;
import dunlin.actors.naming.Seals;
import dunlin.diskann.Bytes;
import dunlin.diskann.Change;
import dunlin.diskann.Revision;
import dunlin.migration.saga.Throttle;
import dunlin.persistence.SetSettings;
import dunlin.persistence.StorageException;
import dunlin.persistence.format.Parts;
import dunlin.persistence.jdbc.Catalog;
import dunlin.persistence.jdbc.ClusterTables;
import dunlin.persistence.jdbc.Job;
import dunlin.service.Read;
import dunlin.service.Refusal;
import dunlin.service.SetInfo;
import dunlin.service.Write;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Builds a set again under other settings. It reads the source's elements in name order while they go on changing, and then
 * replays the source's journal from before that reading began, which leaves each element as its last change did. Both
 * positions are in the database, so it resumes where it was.
 */
final class Rebuild implements Builder {
    /** An attempt ends after about this long, so that a cancel takes effect and progress is seen. */
    private static final Duration TURN = Duration.ofMillis(500);

    /** It has caught up once a pass over all new events takes no longer. The pause of the switch is then shorter still. */
    private static final Duration CLOSE_ENOUGH = Duration.ofMillis(200);

    /** After a switch that has failed, the set serves this many times as long as it was sealed, before the next try. */
    private static final int REST_PER_PAUSE = 4;

    private final StartedNode node;
    private final ClusterTables tables;
    private final Job job;
    private final Stage stage;
    private final Throttle throttle;
    private final Catalog.Entry head;
    private final List<Catalog.Entry> shards;
    private final long started = System.nanoTime();

    /** Throws a {@link Refusal} if the source has gone. */
    Rebuild(StartedNode node, Job job, Throttle throttle) {
        this.node = node;
        this.job = job;
        this.throttle = throttle;
        tables = node.store().tables();
        stage = new Stage(node, job.order().stage());
        head = tables.sets()
                .find(SetCatalog.headOf(job.order().source()))
                .filter(found -> found.id() == job.order().sourceId())
                .orElseThrow(Rebuild::sourceGone);
        shards = tables.sets().shardsOf(head);
        if (shards.isEmpty()) {
            throw sourceGone();
        }
    }

    @Override
    public void reserve() {
        if (!stage.exists()) {
            // Its expiry comes at the switch. Until then the source's may be put off.
            stage.run(new Write.Stage(requireNonNull(job.order().settings()).withExpiry(Revision.NEVER)));
        }
    }

    @Override
    public boolean copy() {
        List<Job.Shard> cursors = cursors();
        List<SetInfo> now = inspect();
        long size = now.stream().mapToLong(SetInfo::size).sum();
        long copied = job.progress().copied();
        for (int i = 0; i < shards.size(); i++) {
            if (now.get(i).sequence() < cursors.get(i).heldAfter()) {
                // The replay will start after an event that the owner has committed, and has yet to show.
                return false;
            }
            Bytes after = cursors.get(i).scannedTo();
            for (boolean more = true; more; ) {
                List<Change> part = scan(shards.get(i), after);
                long bytes = part.stream().mapToLong(Parts::bytesOf).sum();
                more = part.size() == Parts.MOST_ELEMENTS || bytes >= Parts.BYTES;
                if (!part.isEmpty()) {
                    stage.run(new Write.Replay(part));
                    after = part.getLast().name();
                    copied += part.size();
                    tables.jobs()
                            .scanned(
                                    job.id(),
                                    shards.get(i).id(),
                                    after,
                                    new Job.Progress(copied, Math.max(size, copied), lag(cursors)));
                    throttle.pay(bytes, () -> JobSteps.isCalledOff(node, job));
                }
                if (more && isOver(TURN)) {
                    return false;
                }
            }
        }
        return true;
    }

    @Override
    public boolean catchUp() {
        tables.jobs()
                .report(
                        job.id(),
                        new Job.Progress(job.progress().copied(), job.progress().copied(), lag(cursors())));
        return replayUpTo(shards.stream().map(Catalog.Entry::head).toList(), TURN) && !isOver(CLOSE_ENOUGH);
    }

    @Override
    public boolean verify() {
        return match(inspect()).isPresent();
    }

    @Override
    public Write.Switched cutOver() {
        inherit(inspect(head).settings(), stage.describe());
        replayUpTo(
                tables.sets().shardsOf(head).stream().map(Catalog.Entry::head).toList(), TURN);
        long sealedAt = System.nanoTime();
        Write.Switched outcome = Write.Switched.STALE;
        try (Seals seals = node.names().newSeals()) {
            outcome = seals.seal(head)
                    .flatMap(source -> match(source.shards()).map(built -> inherit(source.settings(), built)))
                    .map(built -> seals.switchTo(job.order().source(), stage.successor(built, job), true))
                    .orElse(Write.Switched.STALE);
        } finally {
            if (outcome != Write.Switched.DONE) {
                LockSupport.parkNanos(
                        REST_PER_PAUSE * Math.min(System.nanoTime() - sealedAt, Descriptor.SEAL_LIMIT.toNanos()));
            }
        }
        return outcome;
    }

    /** Brings the new set to the very events that the source's shards were at, and compares them. It is empty if it is past those. */
    private Optional<SetInfo> match(List<SetInfo> source) {
        if (!replayUpTo(source.stream().map(SetInfo::sequence).toList(), Descriptor.SEAL_LIMIT)) {
            return Optional.empty();
        }
        SetInfo built = stage.describe();
        SetInfo whole = SetInfo.of(source);
        if (built.digest() == whole.digest() && built.size() + built.expired() == whole.size() + whole.expired()) {
            return Optional.of(built);
        }
        throw new Refusal(Refusal.Kind.DAMAGED, null, "the new set's elements differ from the set's own");
    }

    /** Gives the new set those of the source's settings that may have changed meanwhile, and describes it again. */
    private SetInfo inherit(SetSettings source, SetInfo built) {
        SetSettings wanted = source.unsealed()
                .withShape(built.settings().index(), built.settings().partitioning());
        if (wanted.equals(built.settings())) {
            return built;
        }
        stage.run(new Write.Inherit(wanted));
        return stage.describe();
    }

    /** Tells whether each shard's events are now applied just up to its sequence number. It gives up once the time is over. */
    private boolean replayUpTo(List<Long> sequences, Duration time) {
        long deadline = System.nanoTime() + time.toNanos();
        List<Job.Shard> cursors = cursors();
        Replayer replayer = new Replayer(stage, (setId, seq) -> tables.jobs().applied(job.id(), setId, seq));
        boolean level = sequences.size() == cursors.size();
        for (int i = 0; i < sequences.size(); i++) {
            long setId = cursors.get(i).setId();
            long reached = node.store()
                    .journal()
                    .replayWhile(setId, cursors.get(i).heldAfter(), sequences.get(i), row -> {
                        boolean inTime = System.nanoTime() - deadline < 0 || replayer.isFresh();
                        if (inTime) {
                            replayer.add(setId, row);
                        }
                        return inTime;
                    });
            level &= reached == sequences.get(i);
        }
        replayer.flush();
        return level;
    }

    private long lag(List<Job.Shard> cursors) {
        long applied = cursors.stream().mapToLong(Job.Shard::heldAfter).sum();
        return Math.max(0, shards.stream().mapToLong(Catalog.Entry::head).sum() - applied);
    }

    private List<Job.Shard> cursors() {
        List<Job.Shard> cursors = tables.jobs().shards(job.id());
        if (cursors.size() != shards.size()) {
            // Another saga has ended the job.
            throw StorageException.fenced();
        }
        return cursors;
    }

    private List<Change> scan(Catalog.Entry shard, @Nullable Bytes after) {
        return node
                .shards()
                .read(shard.key(), new Read.Scan(after), node.service().capacity())
                .join()
                .orElseThrow(Rebuild::sourceGone)
                .stream()
                .<Change>map(Parts::toPut)
                .toList();
    }

    private List<SetInfo> inspect() {
        return shards.stream().map(this::inspect).toList();
    }

    private SetInfo inspect(Catalog.Entry shard) {
        return node.shards().read(shard.key(), new Read.Inspect()).join().orElseThrow(Rebuild::sourceGone);
    }

    private boolean isOver(Duration time) {
        return System.nanoTime() - started > time.toNanos();
    }

    private static Refusal sourceGone() {
        return new Refusal(Refusal.Kind.NOT_FOUND, null, "the set was deleted, replaced or renamed");
    }
}
