/**
 * Benchmarks that set each figure beside its goal. {@link Bench} lists them. They are in {@code kernel}, {@code
 * engine}, {@code wire}, {@code capacity} and {@code cluster}, and the other packages hold what they share.
 */
@NullMarked
package dunlin.bench;

import org.jspecify.annotations.NullMarked;
