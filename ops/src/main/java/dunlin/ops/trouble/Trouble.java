package dunlin.ops.trouble;

import java.util.Locale;
import java.util.Optional;

/**
 * One thing that an operator should know of.
 *
 * @param node the one that it concerns, unless that is the whole cluster
 * @param count of the slots or sets that it concerns, or else 1
 * @param detail a sentence without its full stop. It is a metric's label too, so it holds no time that keeps changing
 */
public record Trouble(Kind kind, Optional<String> node, int count, String detail) {
    /** The gravest come first. */
    public enum Kind {
        STALLED_DATABASE,
        OWNERLESS_SLOTS,
        UNREACHABLE_NODE,
        LOST_NODE,
        UNUSABLE_OBJECT_STORE,
        MISSING_REPLICAS,
        STUCK_DRAIN;

        /** Clients and alerts depend on it, so a constant is never renamed. */
        public String code() {
            return name().toLowerCase(Locale.ROOT).replace('_', '-');
        }
    }
}
