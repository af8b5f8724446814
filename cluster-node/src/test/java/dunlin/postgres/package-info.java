/** PostgreSQL as people run it: real servers, standbys and PgBouncer, and the tests of a node on them. */
@NullMarked
package dunlin.postgres;

import org.jspecify.annotations.NullMarked;
