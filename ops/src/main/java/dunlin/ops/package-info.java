/**
 * What operators use. The server's side is in {@code management}, {@code metrics} and {@code trouble}. The operator's
 * commands are in {@code command}, with their files in {@code transfer} and {@code backup}. Neither side uses the other,
 * and this package holds the little that they share.
 */
@NullMarked
package dunlin.ops;

import org.jspecify.annotations.NullMarked;
