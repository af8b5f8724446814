package dunlin.service;

import dunlin.diskann.Bytes;
import dunlin.diskann.Change;
import dunlin.persistence.SetKey;
import dunlin.persistence.SetSettings;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/**
 * Reads whole sets out and brings them back, a part at a time. Each step may go to another node, and may be repeated.
 * A snapshot or a restore that is left idle ends by itself. Futures behave as those of {@link VectorService}.
 */
public interface BackupService {
    /** Fixes a set as it is now. Empty if there is no such set. */
    CompletableFuture<Optional<Snapshot>> openSnapshot(SetKey key);

    /** One of the {@link dunlin.persistence.format.Parts}, from 0. Those before it cannot be read any more. */
    CompletableFuture<Bytes> part(SnapshotId snapshot, int part);

    CompletableFuture<?> closeSnapshot(SnapshotId snapshot);

    /** Stages an empty set that no client can see, and gives the number of its restore. */
    CompletableFuture<Integer> beginRestore(SetKey key, SetSettings settings);

    CompletableFuture<?> fill(SetKey key, int restore, List<Change.Put> elements);

    /** Gives the staged set its key if it has this size and digest, and tells whether that replaced another. */
    CompletableFuture<Boolean> commitRestore(SetKey key, int restore, int size, long digest, boolean replace);

    CompletableFuture<?> abandonRestore(SetKey key, int restore);

    /** Names a snapshot, and the run of the node that has it. */
    record SnapshotId(long node, long number) {}

    /** A set after one of its events. Its parts end where they have held {@code size} elements. */
    record Snapshot(SnapshotId id, int size, long sequence, long digest) {}
}
