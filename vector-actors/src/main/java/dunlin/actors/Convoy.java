package dunlin.actors;

import dunlin.service.Misrouted;
import org.jspecify.annotations.Nullable;

/**
 * Writes to one key that were sent without waiting for each other. Once one of them is misrouted, none of the others may
 * start, since it would overtake the one that is sent again. Any thread may call.
 */
final class Convoy {
    private volatile @Nullable Misrouted cause;

    void recall(Misrouted answer) {
        cause = answer;
    }

    /** Why it was recalled, or null while it goes on. */
    @Nullable
    Misrouted recalled() {
        return cause;
    }
}
