package dunlin.load;

import dunlin.service.Confinement;
import dunlin.service.VectorService;

/** A service whose reads can be tied to the request that they are for. */
public interface ScopedService extends VectorService {
    Capacity capacity();

    /**
     * The same service, but its reads stop with the scope, and their results count against the scope's memory. Without
     * one, each read has a deadline and a reservation of its own, which end with its result.
     */
    ScopedService within(RequestScope scope);

    /**
     * The same service for a client that is confined: only its elements exist, and an alias leads only to its sets. Which
     * names it may give, and what it may do with them, is for the caller to check.
     */
    ScopedService confinedTo(Confinement confinement);
}
