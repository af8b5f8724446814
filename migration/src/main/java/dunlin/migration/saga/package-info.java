/**
 * What migrations and jobs share. A row in the database queues either, and the {@code SagaRunner} on the coordinator's node
 * runs a {@code Saga} for it, which attempts its {@code Steps} in turn.
 */
@NullMarked
package dunlin.migration.saga;

import org.jspecify.annotations.NullMarked;
