package dunlin.persistence.checkpoint;

import dunlin.diskann.Bytes;
import dunlin.persistence.StorageException;
import java.time.Duration;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;

/** Keeps the manifests of one set, with the same fence as the database. */
final class MemoryManifestStore implements ManifestStore {
    final NavigableMap<Integer, Bytes> manifests = new TreeMap<>();
    long journalPrunedTo;
    Retention retention = Retention.NONE;
    private int latest;

    @Override
    public List<Integer> generations(long setId) {
        return List.copyOf(manifests.descendingKeySet());
    }

    @Override
    public Bytes read(Generation generation) {
        return manifests.getOrDefault(generation.number(), Bytes.EMPTY);
    }

    @Override
    public Generation begin(long setId) {
        latest++;
        return new Generation(setId, latest);
    }

    @Override
    public Retention retention(long setId) {
        return retention;
    }

    @Override
    public void hold(long setId, Duration term) {
        retention = term.isZero() ? Retention.NONE : new Retention(Long.MAX_VALUE, 0, 0);
    }

    @Override
    public void keepOnly(Generation current, List<Integer> kept) {
        requireLatest(current);
        manifests.keySet().retainAll(kept);
    }

    @Override
    public void pruneJournal(Generation current, long watermark) {
        requireLatest(current);
        journalPrunedTo = watermark;
    }

    @Override
    public void finish(Generation current, byte[] manifest, long watermark) {
        requireLatest(current);
        manifests.put(current.number(), Bytes.wrap(manifest));
    }

    private void requireLatest(Generation generation) {
        if (generation.number() != latest) {
            throw StorageException.fenced();
        }
    }
}
