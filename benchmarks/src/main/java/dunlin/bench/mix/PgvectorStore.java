package dunlin.bench.mix;

import dunlin.bench.data.Truth;
import java.io.Closeable;
import java.io.IOException;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.UUID;
import java.util.stream.IntStream;

/** A table of its own in PostgreSQL with pgvector, which closing drops. Vectors travel in binary, as arrays. */
final class PgvectorStore implements Store, Closeable {
    static final String METHOD =
            "pgvector gets an HNSW index with its defaults, built after the load, and B-trees on both attributes."
                    + " It searches with an ef_search of 100, iterative scans, and a plan for each search.";

    private static final int BATCH = 1000;

    private final String url;
    private final Catalogue catalogue;
    private final String table = "dunlin_bench_" + UUID.randomUUID().toString().replace("-", "");

    private interface Work<T> {
        T run() throws SQLException;
    }

    PgvectorStore(String url, Catalogue catalogue) {
        this.url = url;
        this.catalogue = catalogue;
    }

    @Override
    public String name() {
        return "pgvector";
    }

    @Override
    public Catalogue catalogue() {
        return catalogue;
    }

    @Override
    public void load() throws IOException {
        try (Sql sql = connect()) {
            sql.execute("CREATE EXTENSION IF NOT EXISTS vector; CREATE TABLE " + table
                    + " (id int PRIMARY KEY, tenant text, price int, embedding vector(" + catalogue.dimensions()
                    + "))");
            sql.putAll();
            sql.execute(("SET maintenance_work_mem = '2GB'; CREATE INDEX ON @ USING hnsw (embedding vector_cosine_ops);"
                            + " CREATE INDEX ON @ (tenant); CREATE INDEX ON @ (price); ANALYZE @")
                    .replace("@", table));
        }
    }

    /** An insert is in the index when it returns. */
    @Override
    public void settle() {}

    @Override
    public Sql connect() throws IOException {
        var sql = new Sql(guarded(() -> DriverManager.getConnection(url)));
        sql.execute(
                "SET hnsw.ef_search = 100; SET hnsw.iterative_scan = relaxed_order; SET plan_cache_mode = force_custom_plan");
        return sql;
    }

    @Override
    public void close() throws IOException {
        try (Sql sql = connect()) {
            sql.execute("DROP TABLE IF EXISTS " + table);
        }
    }

    /** A failure to connect may quote the URL, with its password. */
    private <T> T guarded(Work<T> work) throws IOException {
        try {
            return work.run();
        } catch (SQLException e) {
            throw new IOException(
                    "PostgreSQL: " + String.valueOf(e.getMessage()).replace(url, "the URL"), e);
        }
    }

    /** The driver keeps prepared statements by their text. */
    final class Sql implements Session {
        private final Connection connection;

        private Sql(Connection connection) {
            this.connection = connection;
        }

        @Override
        public void put(int row, float[] vector) throws IOException {
            guarded(() -> {
                try (PreparedStatement upsert = upsert()) {
                    return bind(upsert, row, vector).executeUpdate();
                }
            });
        }

        @Override
        public void remove(int row) throws IOException {
            execute("DELETE FROM " + table + " WHERE id = " + row);
        }

        @Override
        public int[] search(float[] query, Condition condition) throws IOException {
            return switch (condition) {
                case Condition.None _ -> nearest(query, "");
                case Condition.Tenant(String tenant) -> nearest(query, " WHERE tenant = ?", tenant);
                case Condition.Cheaper(int than) -> nearest(query, " WHERE price < ?", than);
            };
        }

        @Override
        public void close() throws IOException {
            guarded(() -> {
                connection.close();
                return connection;
            });
        }

        private int[] nearest(float[] query, String where, Object... values) throws IOException {
            String text = "SELECT id FROM " + table + where + " ORDER BY embedding <=> ?::vector LIMIT " + Truth.COUNT;
            return guarded(() -> {
                try (PreparedStatement select = connection.prepareStatement(text)) {
                    for (int i = 0; i < values.length; i++) {
                        select.setObject(i + 1, values[i]);
                    }
                    select.setObject(values.length + 1, query);
                    IntStream.Builder found = IntStream.builder();
                    try (ResultSet rows = select.executeQuery()) {
                        while (rows.next()) {
                            found.add(rows.getInt(1));
                        }
                    }
                    return found.build().toArray();
                }
            });
        }

        private void putAll() throws IOException {
            for (int from = 0; from < catalogue.size(); from += BATCH) {
                int first = from;
                guarded(() -> {
                    try (PreparedStatement upsert = upsert()) {
                        for (int row = first; row < Math.min(catalogue.size(), first + BATCH); row++) {
                            bind(upsert, row, catalogue.row(row)).addBatch();
                        }
                        return upsert.executeBatch();
                    }
                });
            }
        }

        private void execute(String text) throws IOException {
            guarded(() -> {
                try (Statement statement = connection.createStatement()) {
                    return statement.execute(text);
                }
            });
        }

        private PreparedStatement upsert() throws SQLException {
            return connection.prepareStatement("INSERT INTO " + table
                    + " VALUES (?, ?, ?, ?::vector) ON CONFLICT (id) DO UPDATE SET embedding = excluded.embedding");
        }

        private static PreparedStatement bind(PreparedStatement upsert, int row, float[] vector) throws SQLException {
            upsert.setInt(1, row);
            upsert.setString(2, Catalogue.tenant(row));
            upsert.setInt(3, Catalogue.price(row));
            upsert.setObject(4, vector);
            return upsert;
        }
    }
}
