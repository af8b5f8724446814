/** What a node counts and times, for Prometheus and the console. No label holds a name that a user chose. */
@NullMarked
package dunlin.ops.metrics;

import org.jspecify.annotations.NullMarked;
