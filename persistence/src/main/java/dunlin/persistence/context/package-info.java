/** A node's own storage: contexts, their namespaces in memory and in files, and the budget that they share. */
@NullMarked
package dunlin.persistence.context;

import org.jspecify.annotations.NullMarked;
