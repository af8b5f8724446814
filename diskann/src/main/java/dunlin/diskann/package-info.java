/** The engine's vocabulary: the value types that every layer above it shares. */
@NullMarked
package dunlin.diskann;

import org.jspecify.annotations.NullMarked;
