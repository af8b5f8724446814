/** Timing, sampling and summing up measurements, and reporting them beside their goals. */
@NullMarked
package dunlin.bench.measure;

import org.jspecify.annotations.NullMarked;
