package dunlin.bench.cluster;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;

/** The database's own count of its work. Nodes commit many writes at once, so no client could count it. */
sealed interface DatabaseMeter {
    /** Totals, of which only differences mean anything. Transactions that only read are left out. */
    record Reading(long commits, long bytes) {}

    Reading read() throws IOException;

    /** What {@link Reading#bytes} counts. */
    String bytesName();

    record Sqlite(Path file) implements DatabaseMeter {
        /** Where the header of the log's index has iChange, which counts commits. */
        private static final int COUNTER_OFFSET = 8;

        @Override
        public Reading read() throws IOException {
            try (InputStream index = Files.newInputStream(Path.of(file + "-shm"))) {
                int commits = ByteBuffer.wrap(index.readNBytes(COUNTER_OFFSET + Integer.BYTES))
                        .order(ByteOrder.nativeOrder())
                        .getInt(COUNTER_OFFSET);
                return new Reading(Integer.toUnsignedLong(commits), Files.size(file));
            }
        }

        @Override
        public String bytesName() {
            return "growth of the file";
        }
    }

    /** Both figures are the whole server's, so it should have no other work. */
    record Postgres(String url) implements DatabaseMeter {
        private static final String QUERY =
                "SELECT pg_current_xact_id()::text::bigint, (pg_current_wal_insert_lsn() - '0/0')::bigint";

        @Override
        public Reading read() throws IOException {
            try (Connection connection = DriverManager.getConnection(url);
                    Statement statement = connection.createStatement();
                    ResultSet row = statement.executeQuery(QUERY)) {
                row.next();
                return new Reading(row.getLong(1), row.getLong(2));
            } catch (SQLException e) {
                throw new IOException("cannot read PostgreSQL's counters: SQLSTATE " + e.getSQLState(), e);
            }
        }

        @Override
        public String bytesName() {
            return "write-ahead log";
        }
    }
}
