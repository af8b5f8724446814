package dunlin.migration.saga;

import dunlin.persistence.jdbc.SagaEvent;
import dunlin.persistence.jdbc.SagaLog;
import dunlin.persistence.jdbc.SagaState;
import java.util.List;
import java.util.Optional;
import java.util.function.LongPredicate;

/** What the sagas of one kind do. Every attempt may be repeated, also by two sagas at once. Its methods may block. */
public interface Steps {
    /** For an attempt that is to be made again. */
    Optional<SagaEvent> AGAIN = Optional.empty();

    SagaLog log();

    /**
     * The ids of the sagas that should be running now.
     *
     * @param isRunning whether one has been started on this node
     */
    List<Long> due(LongPredicate isRunning);

    /** Gives the next step if this one is over. */
    Optional<SagaEvent> attempt(long id, SagaEvent current);

    /** For the one saga whose event the journal took. It must be brief. */
    void entered(SagaState state);

    static Optional<SagaEvent> enter(SagaState state) {
        return Optional.of(new SagaEvent(state, ""));
    }

    static Optional<SagaEvent> abort(String reason) {
        return Optional.of(new SagaEvent(SagaState.ABORTING, reason));
    }
}
