package dunlin.service;

import dunlin.persistence.SetSettings;
import java.util.Optional;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;

/**
 * An operation came to the wrong entity, and changed nothing: to an alias, to the head of a partitioned set, to a partition
 * whose set is gone, or to a shard that is sealed for a switch. The node that has the client sends it again, so no API ever sees this.
 */
public final class Misrouted extends RuntimeException {
    private final transient @Nullable SetSettings head;

    private final boolean absence;

    /** @param head its settings, if it was a head or an alias that answered */
    public Misrouted(@Nullable SetSettings head) {
        this(head, false);
    }

    private Misrouted(@Nullable SetSettings head, boolean absence) {
        super(null, null, false, false);
        this.head = head;
        this.absence = absence;
    }

    /** For the writes behind a {@link Write.Require} that has found no set. */
    public static Misrouted byAbsence() {
        return new Misrouted(null, true);
    }

    public boolean isAbsence() {
        return absence;
    }

    /** The one behind a failed future, if that is what it is. */
    public static Optional<Misrouted> behind(@Nullable Throwable failure) {
        return failure instanceof CompletionException
                ? behind(failure.getCause())
                : Optional.ofNullable(failure instanceof Misrouted misrouted ? misrouted : null);
    }

    public Optional<SetSettings> head() {
        return Optional.ofNullable(head);
    }
}
