package dunlin.client;

/** How many elements a write has created, replaced and removed. */
public record Written(long created, long updated, long removed) {}
