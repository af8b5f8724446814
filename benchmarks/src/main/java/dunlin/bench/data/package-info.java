/** The vectors that benchmarks run on, and the exact answers to their queries. */
@NullMarked
package dunlin.bench.data;

import org.jspecify.annotations.NullMarked;
