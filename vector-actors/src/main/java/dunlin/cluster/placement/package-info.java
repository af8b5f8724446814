/** Which node has each slot. Cluster Sharding decides where a slot should be, and the database decides who owns it. */
@NullMarked
package dunlin.cluster.placement;

import org.jspecify.annotations.NullMarked;
