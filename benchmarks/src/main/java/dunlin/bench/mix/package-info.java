/** The benchmark of everyday work, on any store: single writes, and searches whose filters change. */
@NullMarked
package dunlin.bench.mix;

import org.jspecify.annotations.NullMarked;
