package dunlin.actors.residency;

import dunlin.cluster.placement.SlotOwnership;
import java.util.function.BooleanSupplier;
import java.util.function.IntToLongFunction;

/** Whether this node may answer as an owner: it must have the slot, and a lease to show that it has not lost it. */
public record Authority(IntToLongFunction terms, BooleanSupplier lease) {
    /** See {@link SlotOwnership#term}. */
    public long term(int slot) {
        return terms.applyAsLong(slot);
    }

    public boolean holds(int slot) {
        return term(slot) != SlotOwnership.NONE;
    }

    public boolean covers(int slot) {
        return holds(slot) && lease.getAsBoolean();
    }
}
