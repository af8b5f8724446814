package dunlin.persistence.objects;

import static java.nio.charset.StandardCharsets.UTF_8;

import dunlin.diskann.Bytes;
import dunlin.persistence.StartFailure;
import dunlin.persistence.StorageException;
import dunlin.persistence.bucket.Bucket;
import dunlin.persistence.jdbc.pages.ObjectStoreTable;
import dunlin.persistence.jdbc.pages.StoredObjects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Makes sure that the store answers, and that it is this cluster's alone. The object {@code owner} names the database. A copy of
 * that database has the same name, so the object also has a counter that the running cluster keeps raising. A copy falls behind it,
 * and is caught before it deletes anything. Any thread may call.
 */
final class Ownership {
    private static final Logger LOG = LoggerFactory.getLogger(Ownership.class);
    private static final String MARKER = "owner";
    private static final Pattern CONTENTS = Pattern.compile("(\\S+) ([0-9]{1,18})\n");
    private static final int MOST_BYTES = 256;

    private final Bucket bucket;
    private final String location;
    private final String databaseId;
    private final ObjectStoreTable table;
    private final StoredObjects objects;
    private volatile @Nullable StorageException trouble;

    Ownership(Bucket bucket, String location, String databaseId, ObjectStoreTable table, StoredObjects objects) {
        this.bucket = bucket;
        this.location = location;
        this.databaseId = databaseId;
        this.table = table;
        this.objects = objects;
    }

    /**
     * For a node that starts. It does so during an outage too, if the store is the one that the cluster has used before.
     *
     * @return whether the cluster has had no store until now
     * @throws StartFailure if the store is another cluster's, or is not where this one's objects are
     */
    boolean establish() {
        String known = table.read().location();
        try {
            Optional<Bytes> marker = readMarker();
            ObjectStoreTable.State state = table.read();
            marker.flatMap(found -> conflict(found, state)).ifPresent(reason -> {
                throw new StartFailure("--object-store " + location + " cannot be used: " + reason);
            });
            if (!state.location().equals(location)) {
                moveHere(state);
            }
        } catch (StorageException e) {
            if (!known.equals(location)) {
                throw new StartFailure(e.getMessage() + " (" + location + ")", e);
            }
            note(e);
            return false;
        }
        check();
        return known.isEmpty();
    }

    /** Looks at the store, and brings {@link #trouble} up to date. It fails only if the database does. */
    void check() {
        Optional<Bytes> marker;
        try {
            marker = readMarker();
        } catch (StorageException e) {
            note(e);
            return;
        }
        // Read second, since its counter is raised first.
        ObjectStoreTable.State state = table.read();
        Optional<String> reason = !state.location().equals(location)
                ? Optional.of(
                        "the cluster has moved to " + state.location() + ", so this node must be started with that")
                : marker.isPresent() ? conflict(marker.get(), state) : reclaim(state);
        note(reason.map(text -> StorageException.objectStoreAway(text, null)).orElse(null));
    }

    /** Why the store could not be used at the last check. */
    Optional<String> trouble() {
        return Optional.ofNullable(trouble).map(Throwable::getMessage);
    }

    /** Fails at once while there is {@link #trouble}. */
    void require() {
        trouble().ifPresent(reason -> {
            throw new StorageException(StorageException.Kind.UNAVAILABLE, reason);
        });
    }

    /** Checks the store, and leaves every copy of the database behind. */
    void renew() {
        check();
        require();
        writeMarker(table.raiseCounter());
    }

    private Optional<String> conflict(Bytes marker, ObjectStoreTable.State state) {
        Matcher fields = CONTENTS.matcher(new String(marker.array(), UTF_8));
        if (!fields.matches() || !fields.group(1).equals(databaseId)) {
            return Optional.of("it belongs to another cluster; give each its own prefix");
        }
        return Long.parseLong(fields.group(2)) <= state.counter()
                ? Optional.empty()
                : Optional.of(
                        "a cluster with a newer copy of this database has used it; if that one is gone for good, delete the object '"
                                + MARKER + "'");
    }

    /** Without any of the objects it is rather a volume that is not mounted, and new checkpoints would refer to lost pages. */
    private Optional<String> reclaim(ObjectStoreTable.State state) {
        if (objects.countUsed() > 0 && countPresent() == 0) {
            return Optional.of("it has none of this cluster's objects");
        }
        writeMarker(state.counter());
        return Optional.empty();
    }

    private void moveHere(ObjectStoreTable.State state) {
        if (objects.countUsed() > countPresent() || !table.relocate(state, location)) {
            throw new StartFailure("the cluster keeps its checkpoints in " + state.location() + ", and " + location
                    + " does not have them all; correct --object-store, or stop every node and copy them there");
        }
        writeMarker(state.counter());
    }

    private long countPresent() {
        AtomicLong present = new AtomicLong();
        bucket.list(databaseId, names -> present.addAndGet(objects.countUsedAmong(names)));
        return present.get();
    }

    private Optional<Bytes> readMarker() {
        return bucket.get(MARKER, 0, MOST_BYTES);
    }

    private void writeMarker(long counter) {
        bucket.put(MARKER, (databaseId + " " + counter + "\n").getBytes(UTF_8));
    }

    private synchronized void note(@Nullable StorageException found) {
        if (found == null && trouble != null) {
            LOG.info("The object store can be used again");
        } else if (found != null && !trouble().equals(Optional.ofNullable(found.getMessage()))) {
            LOG.warn("No checkpoint can be written, because {}", found.getMessage());
            LOG.debug("The cause", found);
        }
        trouble = found;
    }
}
