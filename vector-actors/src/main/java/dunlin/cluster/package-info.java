/** What makes nodes one cluster, whatever they store: joining, leases, noticing crashes, and calls between nodes. */
@NullMarked
package dunlin.cluster;

import org.jspecify.annotations.NullMarked;
