package dunlin.security;

import dunlin.diskann.Bytes;
import dunlin.diskann.Change;
import dunlin.persistence.SetKey;
import dunlin.persistence.SetSettings;
import dunlin.service.BackupService;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Backups as one key may use them. The node that has a snapshot keeps it from other confined keys. */
record GuardedBackups(BackupService backups, Permit permit) implements BackupService {
    @Override
    public CompletableFuture<Optional<BackupService.Snapshot>> openSnapshot(SetKey key) {
        return reading(() -> {
            permit.confinement().require(key);
            return backups.openSnapshot(key);
        });
    }

    @Override
    public CompletableFuture<Bytes> part(BackupService.SnapshotId snapshot, int part) {
        return reading(() -> backups.part(snapshot, part));
    }

    @Override
    public CompletableFuture<?> closeSnapshot(BackupService.SnapshotId snapshot) {
        return reading(() -> backups.closeSnapshot(snapshot));
    }

    @Override
    public CompletableFuture<Integer> beginRestore(SetKey key, SetSettings settings) {
        return restoring(key, () -> backups.beginRestore(key, settings));
    }

    @Override
    public CompletableFuture<?> fill(SetKey key, int restore, List<Change.Put> elements) {
        return restoring(key, () -> backups.fill(key, restore, elements));
    }

    @Override
    public CompletableFuture<Boolean> commitRestore(SetKey key, int restore, int size, long digest, boolean replace) {
        return new Audit(permit)
                .of(
                        restoring(key, () -> backups.commitRestore(key, restore, size, digest, replace)),
                        () -> "restored " + key.label());
    }

    @Override
    public CompletableFuture<?> abandonRestore(SetKey key, int restore) {
        return restoring(key, () -> backups.abandonRestore(key, restore));
    }

    private <T> CompletableFuture<T> reading(Supplier<CompletableFuture<T>> step) {
        return Guard.attempt(() -> {
            permit.require(Access.READ);
            return step.get();
        });
    }

    private <T> CompletableFuture<T> restoring(SetKey key, Supplier<CompletableFuture<T>> step) {
        return Guard.attempt(() -> {
            permit.requireWhole(key);
            return step.get();
        });
    }
}
