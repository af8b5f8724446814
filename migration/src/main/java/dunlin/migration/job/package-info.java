/**
 * Rebuilds and copies sets. {@code SetJobs} queues a job in the database, and the coordinator's node runs it as a saga. Its
 * {@code JobSteps} have a {@code Rebuild} or a {@code Copy} build a set out of sight, and then switch a name to it.
 */
@NullMarked
package dunlin.migration.job;

import org.jspecify.annotations.NullMarked;
