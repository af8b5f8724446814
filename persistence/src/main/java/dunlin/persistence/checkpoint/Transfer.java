package dunlin.persistence.checkpoint;

/** Watches a load of checkpoint pages, on several threads. It may hold the load up, or end it by throwing. */
@FunctionalInterface
public interface Transfer {
    /** For a load that somebody is waiting for. */
    Transfer AT_ONCE = (_, _) -> {};

    /**
     * Follows each run of pages.
     *
     * @param fetched the bytes among them that came from the page store, and not from local files
     */
    void loaded(long bytes, long fetched);
}
