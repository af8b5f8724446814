/** What operators and their platforms see of a node: Pekko Management, health, discovery and the console's files. */
@NullMarked
package dunlin.ops.management;

import org.jspecify.annotations.NullMarked;
