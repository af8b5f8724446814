/** The filter language, and the columns of attribute values that it runs on. */
@NullMarked
package dunlin.diskann.filter;

import org.jspecify.annotations.NullMarked;
