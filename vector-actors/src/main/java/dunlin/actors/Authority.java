package dunlin.actors;

import dunlin.cluster.Lease;
import dunlin.cluster.Tenures;

/** Whether this node may answer as an owner: it must have the slot, and a lease to show that it has not lost it. */
record Authority(Tenures tenures, Lease lease) {
    boolean covers(int slot) {
        return tenures.holds(slot) && lease.isValid();
    }

    /** Whether the copy has been brought up to date since its slot last came here. */
    boolean owns(Resident resident) {
        long term = resident.term;
        return term != Tenures.NONE && term == tenures.term(resident.slot);
    }

    boolean vouchesFor(Resident resident) {
        return owns(resident) && lease.isValid();
    }
}
