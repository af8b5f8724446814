package dunlin.faults;

import java.util.List;

/** Something that fails the run. The summary is printed, and the evidence goes to a file. */
record Finding(Kind kind, String summary, List<String> evidence) {
    enum Kind {
        /** Replies that no correct database gives, a lost write among them. */
        VIOLATION,
        /** Copies of a set that differ. */
        DIVERGENCE,
        /** The cluster did not recover in time. */
        STALL,
        /** An error reply or an exit that no fault excuses. */
        ERROR
    }

    Finding(Kind kind, String summary) {
        this(kind, summary, List.of());
    }

    /** Ends a round that cannot go on. */
    static final class Fatal extends RuntimeException {
        final Finding finding;

        Fatal(Kind kind, String summary) {
            super(summary);
            finding = new Finding(kind, summary);
        }
    }
}
