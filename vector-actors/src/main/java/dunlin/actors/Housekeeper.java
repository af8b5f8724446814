package dunlin.actors;

import dunlin.actors.call.Refusals;
import dunlin.actors.query.WriteQueue;
import dunlin.actors.residency.Resident;
import dunlin.actors.residency.Residents;
import dunlin.actors.shard.Inbox;
import dunlin.persistence.database.Database;

/** Looks after the copies in memory, and the requests that are stuck. */
record Housekeeper(Database database, Residents residents, WriteQueue writes, Inbox inbox) {
    private static final long IDLE_MILLIS = 2000;
    private static final long LONG_IDLE_MILLIS = 8000;

    void round() {
        if (database.isAway()) {
            writes.lanes().busy().forEach(head -> writes.refuseWaiting(head, Refusals.databaseAway()));
            inbox.refuseWaiting(Refusals.databaseAway());
            return;
        }
        inbox.wakeAll();
        for (Resident resident : residents.all()) {
            resident.copy.countCaches();
            if (resident.isVouchedFor() && resident.isSuspect()) {
                var _ = inbox.verify(resident.key);
            } else if (resident.isVouchedFor()) {
                resident.copy.checkpointIfDue(resident.millisSinceWrite() > IDLE_MILLIS);
                if (resident.millisSinceWrite() > LONG_IDLE_MILLIS) {
                    resident.copy.trimJournalIfDue();
                }
            }
        }
    }
}
