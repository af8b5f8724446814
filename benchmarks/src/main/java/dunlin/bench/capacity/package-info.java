/** Benchmarks of what one node can hold: memory, disk, large sets, many sets, and the time to recover them. */
@NullMarked
package dunlin.bench.capacity;

import org.jspecify.annotations.NullMarked;
