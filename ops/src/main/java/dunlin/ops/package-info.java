/** What operators and their platforms see of a node: Pekko Management, health and discovery. */
@NullMarked
package dunlin.ops;

import org.jspecify.annotations.NullMarked;
