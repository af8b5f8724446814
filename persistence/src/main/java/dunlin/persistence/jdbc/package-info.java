/** The database, SQLite or PostgreSQL: connections, group commit, and the SQL of each table. */
@NullMarked
package dunlin.persistence.jdbc;

import org.jspecify.annotations.NullMarked;
