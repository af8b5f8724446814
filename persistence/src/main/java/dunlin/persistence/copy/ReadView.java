package dunlin.persistence.copy;

import dunlin.diskann.Snapshot;
import dunlin.persistence.SetSettings;

/**
 * A copy of a set at one moment: its elements, its settings, its place in the journal, and the time that decides what has
 * expired. It is the only way to a copy's elements, so they cannot be paired with the state of another moment. Any
 * number of threads may read it until it is closed, which must happen exactly once.
 */
public final class ReadView implements AutoCloseable {
    private final SetCopy copy;
    private final Snapshot stored;
    private final SetCopy.State state;
    private final long now;

    ReadView(SetCopy copy, Snapshot stored, SetCopy.State state, long now) {
        this.copy = copy;
        this.stored = stored;
        this.state = state;
        this.now = now;
    }

    public SetSettings settings() {
        return state.settings();
    }

    /** That of the last event that it shows in full. */
    public long sequence() {
        return state.head();
    }

    /** Of the {@link #stored} elements. */
    public long digest() {
        return state.digest();
    }

    /** In milliseconds since the epoch. */
    public long now() {
        return now;
    }

    /** The elements, with those that have expired and are not removed yet. */
    public Snapshot stored() {
        return stored;
    }

    /** The elements that a client may see. It takes a pass over those that have expired. */
    public Snapshot unexpired() {
        return stored.at(now);
    }

    /** What the copy takes just now. It changes without any event, so it is only for reports. */
    public Load load() {
        return new Load(copy.pending(), copy.memoryBytes(), copy.fileBytes());
    }

    /** The elements that wait to be linked, and the bytes in RAM and in local files. */
    public record Load(int pending, long memoryBytes, long fileBytes) {}

    @Override
    public void close() {
        stored.close();
    }
}
