/** Benchmarks of three nodes: failover, replication, moves and partitions. */
@NullMarked
package dunlin.bench.cluster;

import org.jspecify.annotations.NullMarked;
