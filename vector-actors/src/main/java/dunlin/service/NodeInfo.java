package dunlin.service;

/**
 * A node of the cluster, with the load that it last reported.
 *
 * @param address where other nodes reach it
 * @param coordinator whether it is the one that places slots and runs migrations
 * @param draining whether an operator wants it empty
 */
public record NodeInfo(
        String name,
        String address,
        String version,
        State state,
        boolean coordinator,
        boolean draining,
        int slots,
        int loadedSets,
        long memoryBytes,
        long memoryBudget) {

    /** A node's standing, as the one that answers sees it. */
    public enum State {
        JOINING,
        UP,
        UNREACHABLE,
        LEAVING,
        DOWN
    }
}
