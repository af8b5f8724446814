package dunlin.bench.mix;

import java.io.Closeable;
import java.io.IOException;

/** One server's copy of a {@link Catalogue}. */
interface Store {
    String name();

    Catalogue catalogue();

    /** Stores the catalogue in the server's fastest way, and returns when it is all in the index. */
    void load() throws IOException, InterruptedException;

    /** Waits for the work that acknowledged writes have left behind. */
    void settle() throws IOException, InterruptedException;

    Session connect() throws IOException;

    /** One connection. A write returns once it is durable. */
    interface Session extends Closeable {
        void put(int row, float[] vector) throws IOException;

        void remove(int row) throws IOException;

        /** The rows of the ten nearest. */
        int[] search(float[] query, Condition condition) throws IOException;
    }
}
