/** Parses filter expressions and JSON conditions into one tree, and evaluates it on the columns of attribute values. */
@NullMarked
package dunlin.diskann.filter;

import org.jspecify.annotations.NullMarked;
