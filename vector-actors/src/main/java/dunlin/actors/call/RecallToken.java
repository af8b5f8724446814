package dunlin.actors.call;

import dunlin.service.Misrouted;
import org.jspecify.annotations.Nullable;

/**
 * Shared by the writes to one set that were sent without waiting for each other. Once one of them is misrouted, none of
 * the others may start, since it would overtake the one that is sent again. Any thread may call.
 */
public final class RecallToken {
    private volatile @Nullable Misrouted cause;

    void recall(Misrouted answer) {
        cause = answer;
    }

    /** Why the writes were recalled, or null while they may go on. */
    @Nullable
    public Misrouted recalled() {
        return cause;
    }
}
