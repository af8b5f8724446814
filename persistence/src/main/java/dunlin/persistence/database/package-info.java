/** The database, SQLite or PostgreSQL: connections, transactions, group commit, and creating the tables. */
@NullMarked
package dunlin.persistence.database;

import org.jspecify.annotations.NullMarked;
