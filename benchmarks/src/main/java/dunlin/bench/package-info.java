/** Benchmarks that start real nodes through the launcher, drive them over RESP, and set each figure beside its goal. */
@NullMarked
package dunlin.bench;

import org.jspecify.annotations.NullMarked;
