/** The values of attributes and filters, and how they compare and calculate. It knows no syntax and no column. */
@NullMarked
package dunlin.diskann.filter.value;

import org.jspecify.annotations.NullMarked;
