/**
 * Compact codes that estimate distances. A code describes a vector's offset from the centre of its set, after scaling
 * to length 1 under cosine. Distances are squared and Euclidean, or for the inner product, minus twice the product.
 */
@NullMarked
package dunlin.diskann.code;

import org.jspecify.annotations.NullMarked;
