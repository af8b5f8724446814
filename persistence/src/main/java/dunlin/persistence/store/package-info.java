/** Opens and closes all of a node's storage, and cleans up after deleted sets in the background. */
@NullMarked
package dunlin.persistence.store;

import org.jspecify.annotations.NullMarked;
