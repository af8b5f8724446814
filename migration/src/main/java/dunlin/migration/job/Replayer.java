package dunlin.migration.job;

import dunlin.diskann.Change;
import dunlin.persistence.format.Event;
import dunlin.persistence.format.Parts;
import dunlin.persistence.jdbc.Journal;
import dunlin.service.Write;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;

/** Applies the events of a rebuild's source to the new set, about a megabyte at a time. For one thread. */
final class Replayer {
    private final Stage stage;
    private final BiConsumer<Long, Long> applied;
    private final List<Change> changes = new ArrayList<>();

    /** For each shard by its id, the last event among those that wait. */
    private final Map<Long, Long> sequences = new HashMap<>();

    private long bytes;
    private boolean fresh = true;

    /** @param applied is told of a shard and of the event up to which the new set has its changes */
    Replayer(Stage stage, BiConsumer<Long, Long> applied) {
        this.stage = stage;
        this.applied = applied;
    }

    /** Whether it has been given no event yet. */
    boolean isFresh() {
        return fresh;
    }

    /** A shard's events must come in order. */
    void add(long setId, Journal.Row row) {
        fresh = false;
        for (Change change : Event.decode(row.event()).changes()) {
            changes.add(change);
            bytes += Parts.bytesOf(change);
            if (bytes >= Parts.BYTES || changes.size() >= Parts.MOST_ELEMENTS) {
                flush();
            }
        }
        sequences.put(setId, row.seq());
    }

    void flush() {
        if (!changes.isEmpty()) {
            stage.run(new Write.Replay(List.copyOf(changes)));
        }
        sequences.forEach(applied);
        changes.clear();
        sequences.clear();
        bytes = 0;
    }
}
