package dunlin.cluster.placement;

import dunlin.cluster.Peer;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Finds the nodes that own slots. Any thread may call. */
public interface SlotLocator {
    /** The other node that last said it owns a slot. */
    @Nullable
    Peer owner(int slot);

    /** Has a slot placed if it is not. Completes once its owner has answered, or with false when it is time to ask again. */
    CompletableFuture<Boolean> locate(int slot);

    /** Whether a slot that is being located waits its turn behind others. That wait is no sign of a lost owner. */
    boolean isInLine(int slot);

    /** For a node that did not answer for a slot. */
    void forget(int slot, Peer wrong);
}
