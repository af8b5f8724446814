/**
 * Names, vectors and revisions, by slot. One thread writes; readers use an immutable {@link Elements}. A new vector
 * always goes to a new slot and a new revision is chained before the old, so nothing that a reader sees is overwritten.
 */
@NullMarked
package dunlin.diskann.element;

import org.jspecify.annotations.NullMarked;
