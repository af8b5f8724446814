/** The values of each field, sorted by block of ordinals and brought up to date on demand. It knows no syntax. */
@NullMarked
package dunlin.diskann.filter.column;

import org.jspecify.annotations.NullMarked;
