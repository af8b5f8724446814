package dunlin.migration.job;

import dunlin.actors.StartedNode;
import dunlin.actors.naming.Seals;
import dunlin.diskann.Revision;
import dunlin.migration.saga.Throttle;
import dunlin.persistence.SetKey;
import dunlin.persistence.SetSettings;
import dunlin.persistence.StorageException;
import dunlin.persistence.checkpoint.Checkpoints;
import dunlin.persistence.checkpoint.Transfer;
import dunlin.persistence.format.Event;
import dunlin.persistence.format.Manifest;
import dunlin.persistence.jdbc.Branches;
import dunlin.persistence.jdbc.ClusterTables;
import dunlin.persistence.jdbc.Commit;
import dunlin.persistence.jdbc.Job;
import dunlin.persistence.jdbc.Journal;
import dunlin.service.Refusal;
import dunlin.service.SetInfo;
import dunlin.service.Write;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Copies a set as it was at one moment. Each shard gets the pages of a checkpoint from before then, graph and all, and the
 * events from there to that moment. They are copied inside the database, and pass through no node.
 */
record Copy(StartedNode node, Job job, Throttle throttle) implements Builder {
    private static final int NO_CHECKPOINT = 0;

    @Override
    public void reserve() {
        long asOf = job.order().asOf();
        for (Job.Shard shard : tables().jobs().shards(job.id())) {
            if (shard.branchId() == Commit.NO_SET) {
                Optional<Manifest> start = checkpoints()
                        .newest(
                                shard.setId(),
                                manifest -> asOf == Job.NOW
                                        ? manifest.watermark() <= shard.upTo()
                                        : manifest.time() <= asOf);
                long upTo = asOf == Job.NOW
                        ? shard.upTo()
                        : journal()
                                .replayWhile(
                                        shard.setId(),
                                        watermark(shard, start),
                                        shard.upTo(),
                                        row -> Event.decode(row.event()).time() <= asOf);
                tables().branches()
                        .reserve(
                                job,
                                shard.setId(),
                                start.map(Manifest::generation).orElse(NO_CHECKPOINT),
                                upTo);
            }
        }
    }

    @Override
    public boolean copy() {
        if (stage().exists()) {
            return true;
        }
        List<Job.Shard> shards = tables().jobs().shards(job.id());
        List<Optional<Manifest>> starts = shards.stream().map(this::startOf).toList();
        long total = starts.stream()
                .flatMap(Optional::stream)
                .mapToLong(Manifest::bytes)
                .sum();
        Transfer transfer = pacing(total);
        for (int i = 0; i < shards.size(); i++) {
            Job.Shard shard = shards.get(i);
            starts.get(i)
                    .ifPresent(manifest ->
                            checkpoints().copyPages(shard.setId(), manifest, Branches.generationOf(shard), transfer));
            tables().branches().copyEvents(shard, watermark(shard, starts.get(i)), transfer);
        }
        if (shards.isEmpty()) {
            // Another saga has ended the job.
            throw StorageException.fenced();
        }
        tables().jobs().report(job.id(), new Job.Progress(total, total, 0));
        if (!tables().branches()
                .publish(job, settings(shards.getFirst(), starts.getFirst()).withPartitions(shards.size()))) {
            throw Stage.gone();
        }
        return true;
    }

    @Override
    public boolean catchUp() {
        return true;
    }

    /** Loading the copy checks every page and every event against its checksum. */
    @Override
    public boolean verify() {
        var _ = stage().describe();
        return true;
    }

    @Override
    public Write.Switched cutOver() {
        SetKey name = job.order().stage().set();
        if (!tables().sets().resolve(name, _ -> {}).equals(name)) {
            return Write.Switched.NAME_TAKEN;
        }
        SetInfo built = stage().describe();
        try (Seals seals = node.names().newSeals()) {
            if (job.order().replaces()) {
                seals.sealReplaced(name);
            }
            return seals.switchTo(
                    name, stage().successor(built, job), job.order().replaces());
        }
    }

    /** Those of the source at the moment that is copied. A copy of the past does not expire with the set that it is of. */
    private SetSettings settings(Job.Shard shard, Optional<Manifest> start) {
        List<SetSettings> seen =
                new ArrayList<>(start.map(Manifest::settings).stream().toList());
        journal()
                .replay(
                        shard.setId(),
                        watermark(shard, start),
                        shard.upTo(),
                        row -> Optional.ofNullable(Event.decode(row.event()).settings())
                                .ifPresent(seen::add));
        if (seen.isEmpty()) {
            throw new Refusal(Refusal.Kind.NOT_FOUND, "asOf", "the set did not exist yet at that time");
        }
        SetSettings settings = seen.getLast().unsealed();
        return job.order().asOf() == Job.NOW ? settings : settings.withExpiry(Revision.NEVER);
    }

    /** Reports the progress, keeps to the rate, and ends the attempt once the job is called off. */
    private Transfer pacing(long total) {
        AtomicLong copied = new AtomicLong();
        return (pages, bytes) -> {
            // An attempt that resumes passes over what is there already, which costs the database little.
            if (copied.addAndGet(pages) >= job.progress().copied()) {
                tables().jobs().report(job.id(), new Job.Progress(copied.get(), total, 0));
                throttle.pay(bytes, () -> JobSteps.isCalledOff(node, job));
            }
            if (JobSteps.isCalledOff(node, job)) {
                throw StorageException.fenced();
            }
        };
    }

    private Optional<Manifest> startOf(Job.Shard shard) {
        return shard.generation() == NO_CHECKPOINT
                ? Optional.empty()
                : Optional.of(checkpoints().manifest(shard.setId(), shard.generation()));
    }

    /** The last event that need not be copied. */
    private long watermark(Job.Shard shard, Optional<Manifest> start) {
        return start.map(Manifest::watermark)
                .orElseGet(() -> tables().branches().firstSequence(shard.setId()) - 1);
    }

    private Stage stage() {
        return new Stage(node, job.order().stage());
    }

    private ClusterTables tables() {
        return node.store().tables();
    }

    private Checkpoints checkpoints() {
        return node.store().checkpoints();
    }

    private Journal journal() {
        return node.store().journal();
    }
}
