package dunlin.persistence.checkpoint;

import dunlin.diskann.Bytes;
import dunlin.persistence.StorageException;
import java.time.Duration;
import java.util.List;

/**
 * Keeps the manifests, and decides who may write the next one. It is in the journal's database wherever the pages are,
 * because a manifest and the events after it must be checked in one transaction.
 *
 * <p>Beginning a generation fences all earlier ones, so nobody prunes by an outdated manifest. A method that changes
 * anything fails as fenced once the set is deleted or a later generation has begun. Any thread may call. Methods block,
 * and fail with a {@link StorageException}.
 */
public interface ManifestStore {
    /** The generations that have a manifest, newest first. */
    List<Integer> generations(long setId);

    /** Empty bytes if there is none. */
    Bytes read(Generation generation);

    Generation begin(long setId);

    /** Whoever adds to this must also fence the generation that is under way, unless it only needs that one's base. */
    Retention retention(long setId);

    /** Has the {@link #retention} hold everything for this long from now, unless this node goes first. Zero ends that. */
    void hold(long setId, Duration term);

    /** Deletes every manifest of the set but those of some generations. */
    void keepOnly(Generation current, List<Integer> kept);

    /** Deletes the events up to the watermark of a checkpoint that was kept. */
    void pruneJournal(Generation current, long watermark);

    /**
     * Stores the manifest, which makes the checkpoint exist. It also fails as fenced if the journal no longer leads on
     * from the watermark. A copy that far behind would otherwise keep its own checkpoint the next time, and prune the
     * only one that is of any use.
     */
    void finish(Generation current, byte[] manifest, long watermark);
}
