/**
 * What makes nodes one cluster, whatever they store: joining, leases, the ownership of slots, and calls between nodes.
 * Pekko decides who is a member and where a slot should be. The database decides who owns it.
 */
@NullMarked
package dunlin.cluster;

import org.jspecify.annotations.NullMarked;
