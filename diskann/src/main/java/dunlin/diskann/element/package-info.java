/**
 * Names, vectors and revisions, by ordinal. One thread writes; readers use an immutable {@link Elements}. A new vector
 * always goes to a new ordinal and a new revision is chained before the old, so nothing that a reader sees is overwritten.
 */
@NullMarked
package dunlin.diskann.element;

import org.jspecify.annotations.NullMarked;
