package dunlin.actors.shard;

import dunlin.actors.call.Refusals;

/** Ends a call that came to a node which does not own its slot, with nothing done. No user sees it: the call is routed again. */
public final class NotOwner extends RuntimeException {
    public NotOwner() {
        super("this node does not own the slot", null, false, false);
    }

    public static boolean caused(Throwable failure) {
        return Refusals.unwrap(failure) instanceof NotOwner;
    }
}
