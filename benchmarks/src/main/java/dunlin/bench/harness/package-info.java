/** The flags and the frame that benchmarks share, and curves of speed against recall. */
@NullMarked
package dunlin.bench.harness;

import org.jspecify.annotations.NullMarked;
