/**
 * Moves live slots between nodes. {@code MigrationQueue} queues a migration in the database, for an operator, an
 * {@code Evacuation} or the {@code Rebalancer}. The {@code SagaRunner} on the coordinator's node runs its {@code Saga}, whose
 * {@code Steps} have the target's {@code IncomingMigration} do the copying.
 */
@NullMarked
package dunlin.migration;

import org.jspecify.annotations.NullMarked;
