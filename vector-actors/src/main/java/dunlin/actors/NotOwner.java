package dunlin.actors;

/** Ends a call that came to a node which does not own its slot, with nothing done. No user sees it: the call is routed again. */
final class NotOwner extends RuntimeException {
    NotOwner() {
        super("this node does not own the slot", null, false, false);
    }

    static boolean caused(Throwable failure) {
        return Refusals.unwrap(failure) instanceof NotOwner;
    }
}
