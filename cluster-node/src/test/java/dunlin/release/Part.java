package dunlin.release;

import java.io.IOException;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The parts of the check, quickest first. */
enum Part {
    TYPES(null),
    FLAGS(null),
    REPLIES(Backend.SQLITE),
    DATA(Backend.SQLITE),
    ROLL(Backend.POSTGRESQL);

    /** The database of the short form, or null for a part that needs none. */
    private final @Nullable Backend usual;

    Part(@Nullable Backend usual) {
        this.usual = usual;
    }

    boolean usesDatabase() {
        return usual != null;
    }

    /** It runs once on each of these. */
    List<Backend> backends(boolean full, @Nullable Backend chosen) {
        if (usual == null) {
            return List.of(Backend.SQLITE);
        }
        return chosen != null ? List.of(chosen) : full ? List.of(Backend.values()) : List.of(usual);
    }

    /** Says in a few words what it has checked, or throws. */
    String check(Trial trial) throws IOException {
        return switch (this) {
            case TYPES -> PublicTypes.check(trial.released(), trial.current());
            case FLAGS -> Flags.check(trial);
            case REPLIES -> Replies.check(trial);
            case DATA -> new StoredData(trial).check();
            case ROLL -> Roll.check(trial);
        };
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
