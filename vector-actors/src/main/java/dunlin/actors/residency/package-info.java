/**
 * The copies of shards that are in memory: finding, loading, reading and evicting them. To change one takes a
 * {@code Claim}; to read one takes nothing.
 */
@NullMarked
package dunlin.actors.residency;

import org.jspecify.annotations.NullMarked;
