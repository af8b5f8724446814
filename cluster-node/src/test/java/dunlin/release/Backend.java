package dunlin.release;

import java.util.Locale;

/** The databases that a node can run on. */
enum Backend {
    SQLITE,
    POSTGRESQL;

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
