package dunlin.actors.shard;

import dunlin.actors.residency.Resident;

/** Hears what an entity does to its copy. It is called on the entity's thread, in order, and must be brief. */
public interface CommitListener {
    /** A copy has become the owner's. */
    void promoted();

    /** The event is committed and applied. */
    void committed(Resident resident, byte[] event);

    /** The set is deleted. */
    void dropped(Resident resident);
}
