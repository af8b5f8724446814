package dunlin.migration;

import dunlin.actors.StartedNode;
import dunlin.actors.replication.MigrationTarget;
import dunlin.migration.saga.Room;
import dunlin.persistence.jdbc.Move;
import dunlin.service.Refusal;
import dunlin.wire.proto.Wire;
import java.util.List;

/**
 * The sets of a slot that a migration is to bring to this node.
 *
 * @param lacking those among them that it has no copy of in memory
 */
record SetsToCopy(List<Wire.SetState> sets, List<Wire.SetState> lacking) {
    static SetsToCopy of(Wire.SlotState slot, boolean loadedOnly, MigrationTarget target) {
        List<Wire.SetState> sets = slot.getSetsList().stream()
                .filter(set -> set.getLoaded() || !loadedOnly)
                .toList();
        return new SetsToCopy(
                sets, sets.stream().filter(set -> target.find(set).isEmpty()).toList());
    }

    static Move.Progress progressOf(Wire.MoveProgress progress) {
        return new Move.Progress(
                progress.getSets(), progress.getCopiedBytes(), progress.getTotalBytes(), progress.getLag());
    }

    /** At least 1, since a set that is too small for a checkpoint has no known size until it is loaded. */
    static long bytesOf(Wire.SetState set) {
        return Math.max(1, set.getMemoryBytes() + set.getFileBytes());
    }

    long bytes() {
        return lacking.stream().mapToLong(SetsToCopy::bytesOf).sum();
    }

    /** Sets that are not in the source's memory pass through the target's one at a time. */
    long memoryBytes() {
        return lacking.stream()
                        .filter(Wire.SetState::getLoaded)
                        .mapToLong(Wire.SetState::getMemoryBytes)
                        .sum()
                + lacking.stream()
                        .filter(set -> !set.getLoaded())
                        .mapToLong(Wire.SetState::getMemoryBytes)
                        .max()
                        .orElse(0);
    }

    /** @param promised the bytes of RAM that other migrations are about to take */
    void requireRoom(StartedNode node, long promised) {
        long files = lacking.stream().mapToLong(Wire.SetState::getFileBytes).sum();
        try {
            Room.require(node, memoryBytes(), files, promised, "the target", "the slot");
        } catch (Refusal refusal) {
            throw new Refusal(refusal.kind(), "to", refusal.reason());
        }
    }
}
