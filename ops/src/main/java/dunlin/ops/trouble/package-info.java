/**
 * What is wrong with the cluster. Each node examines itself and tells the others, and the database remembers the lost
 * nodes. The HTTP API and the metrics both show the resulting {@link dunlin.ops.trouble.Diagnosis}.
 */
@NullMarked
package dunlin.ops.trouble;

import org.jspecify.annotations.NullMarked;
