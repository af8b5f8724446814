/** Starts nodes through the launcher, and peers beside them, and drives them over RESP and HTTP. */
@NullMarked
package dunlin.bench.driver;

import org.jspecify.annotations.NullMarked;
