package dunlin.migration.saga;

import dunlin.actors.StartedNode;
import dunlin.diskann.memory.NoRoomException;
import dunlin.service.Refusal;

/** Whether this node could take more sets. */
public final class Room {
    private Room() {}

    /**
     * Throws a {@link Refusal} if it could not.
     *
     * @param promised the bytes of RAM that others are about to take
     * @param who and what name this node and the sets in the message
     */
    public static void require(StartedNode node, long memory, long files, long promised, String who, String what) {
        long room = Math.max(0, node.migrationTarget().room() - promised);
        if (memory > room) {
            String reason = "%s has no room: %s needs %d bytes of memory, and it can spare %d";
            throw new Refusal(Refusal.Kind.OUT_OF_MEMORY, null, reason.formatted(who, what, memory, room));
        }
        try {
            node.store().folder().disk().require(files);
        } catch (NoRoomException _) {
            throw new Refusal(
                    Refusal.Kind.DISK_FULL, null, who + " has no room: its disk cannot spare " + files + " bytes");
        }
    }
}
