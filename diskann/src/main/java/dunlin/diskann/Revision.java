package dunlin.diskann;

/**
 * The part of an element that can change without moving it in the graph.
 *
 * @param version 1 for a new element, and one more with each change
 * @param createdAt milliseconds since the epoch
 * @param updatedAt milliseconds since the epoch
 * @param attributes as the user gave them; empty for none
 */
public record Revision(long version, long createdAt, long updatedAt, Bytes attributes) {}
