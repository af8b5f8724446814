/** Benchmarks of one node as its clients see it: the speed and recall of searches, and the speed of loading. */
@NullMarked
package dunlin.bench.wire;

import org.jspecify.annotations.NullMarked;
