package dunlin.actors.shard;

import dunlin.actors.residency.Claim;
import dunlin.actors.residency.CopyLoader;
import dunlin.actors.residency.Resident;
import dunlin.persistence.Partitioning;
import dunlin.persistence.jdbc.Catalog;
import dunlin.persistence.jdbc.Commit;
import dunlin.persistence.store.SetStore;

/** Gives an entity the copy of its set as the database has it: checks the one in memory, catches it up, or loads one. */
record SetOpener(SetStore store, CopyLoader loader, CommitListener listener) {
    /**
     * The set that a key names before a batch.
     *
     * @param partitioning of a head; a partition has none of its own
     * @param expired whether the database was asked, and has it as expired
     */
    record Stored(long id, long seq, Partitioning partitioning, boolean expired) {
        static final Stored NOTHING = new Stored(Commit.NO_SET, 0, Partitioning.NONE, false);
    }

    /**
     * @param seq the last sequence number that the entity knows. No set is loaded unless that is the stored one
     * @param verify whether to compare even a copy that seems up to date with the database
     * @param load false for a set that is about to be dropped
     */
    Stored open(Claim claim, long term, long seq, boolean verify, boolean load) {
        Resident found = claim.resident();
        if (found != null && found.term() == term && !verify && !found.isSuspect() && found.copy.head() == seq) {
            Partitioning partitioning = found.key.isPartition()
                    ? Partitioning.NONE
                    : found.copy.settings().partitioning();
            return new Stored(found.copy.id(), seq, partitioning, false);
        }
        Catalog.Entry set =
                store.query(catalog -> catalog.find(claim.key())).join().orElse(null);
        if (set == null) {
            claim.discard(true).join();
            return Stored.NOTHING;
        }
        Stored stored = new Stored(set.id(), set.head(), set.partitioning(), set.hasExpired());
        boolean rebuild = found != null && found.isCorrupt();
        if (found != null && !loader.catchUp(found, set)) {
            claim.discard(found.copy.id() != set.id()).join();
        }
        if (claim.resident() == null && load && set.head() == seq && !stored.expired()) {
            Resident loaded = loader.loadOwn(claim, set);
            if (rebuild) {
                loaded.copy.recountDigest();
            }
        }
        promote(claim, term);
        return stored;
    }

    /** Takes over the copy of a staged set that has just been given the claimed key. */
    void adopt(Claim claim, Catalog.Entry staged, long term) {
        loader.adopt(claim, staged);
        promote(claim, term);
    }

    /** Makes the claimed copy, which must be up to date, the owner's. */
    void promote(Claim claim, long term) {
        Resident resident = claim.resident();
        if (resident != null) {
            resident.promote(term);
            listener.promoted(resident);
        }
    }
}
