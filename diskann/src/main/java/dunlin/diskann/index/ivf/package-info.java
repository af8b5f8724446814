/**
 * Inverted lists of 4-bit product codes, for the kinds {@code ivf-pq} and {@code scann}. They differ only in how the {@link
 * dunlin.diskann.index.ivf.Encoder} chooses a code.
 *
 * <p>Searches read an immutable {@link dunlin.diskann.index.ivf.Directory}. Workers compute {@link
 * dunlin.diskann.index.ivf.Task}s, and the {@link dunlin.diskann.index.ivf.Gardener} plans those and applies their results
 * under the set's writer lock.
 */
@NullMarked
package dunlin.diskann.index.ivf;

import org.jspecify.annotations.NullMarked;
