/**
 * Makes the database the journal of Pekko Persistence, for set entities and for migration sagas. Configuration files
 * name these classes.
 */
@NullMarked
package dunlin.persistence.plugin;

import org.jspecify.annotations.NullMarked;
