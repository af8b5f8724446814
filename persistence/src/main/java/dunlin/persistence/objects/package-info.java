/**
 * Keeps the pages of checkpoints in an object store. Start at {@link ObjectStore}.
 *
 * <p>The database decides everything. An object has a row before it is written, counts only once a transaction has given it
 * a user, and is deleted only after it has lost its last one for good. So no step depends on a clock, on a conditional
 * write, or on what a listing shows.
 */
@NullMarked
package dunlin.persistence.objects;

import org.jspecify.annotations.NullMarked;
