/**
 * Moves live slots between nodes. {@code MigrationQueue} queues a migration in the database, for an operator, an
 * {@code Evacuation} or the {@code Rebalancer}. The coordinator's node runs it as a saga, whose
 * {@code MigrationSteps} have the target's {@code IncomingMigration} do the copying.
 */
@NullMarked
package dunlin.migration;

import org.jspecify.annotations.NullMarked;
