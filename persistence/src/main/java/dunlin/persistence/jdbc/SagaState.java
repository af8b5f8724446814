package dunlin.persistence.jdbc;

/** The step of a migration or a job that is under way. The names are stored. */
public enum SagaState {
    QUEUED,
    RESERVING,
    COPYING,
    CATCHING_UP,
    VERIFYING,
    CUTTING_OVER,
    CLEANING_UP,
    DONE,
    ABORTING,
    ABORTED;

    public boolean canBeCancelled() {
        return compareTo(CUTTING_OVER) < 0;
    }

    public boolean isFinal() {
        return this == DONE || this == ABORTED;
    }

    public boolean aborts() {
        return this == ABORTING || this == ABORTED;
    }
}
