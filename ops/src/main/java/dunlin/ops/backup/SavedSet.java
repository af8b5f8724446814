package dunlin.ops.backup;

import dunlin.diskann.Bytes;
import dunlin.persistence.SetKey;

/**
 * A set as a backup's index lists it.
 *
 * @param size its elements
 * @param digest of those, in hexadecimal as the HTTP API has it
 * @param file its path within the backup, with the length and the SHA-256 that follow
 */
public record SavedSet(SetKey key, int size, String digest, String file, long bytes, String sha256) {
    /** The same file, for a set of another name. */
    public SavedSet named(Bytes name) {
        return new SavedSet(new SetKey(key.database(), name), size, digest, file, bytes, sha256);
    }
}
