/**
 * The fault harness: real nodes on a real PostgreSQL, clients that record what they saw, and checks of those records.
 *
 * <p>{@link dunlin.faults.Faults} is the command. A {@link dunlin.faults.Run} has one {@link dunlin.faults.Round} for
 * each {@link dunlin.faults.Fault}. The nodes are seen only as a user and an operator see them: through their two
 * APIs, their logs, their exit status and the tables.
 */
package dunlin.faults;
