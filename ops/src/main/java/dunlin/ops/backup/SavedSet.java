package dunlin.ops.backup;

import dunlin.persistence.SetKey;

/**
 * A set as a backup's index lists it.
 *
 * @param size its elements
 * @param digest of those, in hexadecimal as the HTTP API has it
 * @param file its path within the backup, with the length and the SHA-256 that follow
 */
public record SavedSet(SetKey key, int size, String digest, String file, long bytes, String sha256) {}
