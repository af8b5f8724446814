/**
 * The engine's public face: {@link dunlin.diskann.VectorIndex}, its snapshots, and the value types that every layer shares.
 * The packages below it are internal, apart from the types that these expose.
 */
@NullMarked
package dunlin.diskann;

import org.jspecify.annotations.NullMarked;
