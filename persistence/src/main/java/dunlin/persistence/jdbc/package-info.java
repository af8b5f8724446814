/** The SQL of each table. */
@NullMarked
package dunlin.persistence.jdbc;

import org.jspecify.annotations.NullMarked;
