/** The tables that hold the pages of checkpoints, or say where in the object store they are. */
@NullMarked
package dunlin.persistence.jdbc.pages;

import org.jspecify.annotations.NullMarked;
