/** Real nodes with small heaps, which are asked for more than they have. */
@NullMarked
package dunlin.overload;

import org.jspecify.annotations.NullMarked;
