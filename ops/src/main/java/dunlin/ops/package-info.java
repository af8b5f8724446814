/** What an operator sees of a node: Pekko Management and health. */
@NullMarked
package dunlin.ops;

import org.jspecify.annotations.NullMarked;
