/** What every kind of index over a set's elements must do, and the simplest kind. Each other kind has a package below. */
@NullMarked
package dunlin.diskann.index;

import org.jspecify.annotations.NullMarked;
