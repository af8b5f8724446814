package dunlin.ops.command.transfer;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dunlin.ops.command.client.CommandFailure;
import dunlin.ops.transfer.row.Origin;
import dunlin.ops.transfer.row.Row;
import java.net.http.HttpResponse;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Stores rows in batches. One batch is on its way while the next is read, and no more: so rows are stored in their
 * order, and what is stored is always the start of the source. The node's backlog of linking keeps its cores busy
 * between batches.
 */
final class Upload implements AutoCloseable {
    private static final int FIRST_ROWS = 256;
    private static final Pattern ITEM = Pattern.compile("elements\\[(\\d{1,9})]\\S*");

    private final RemoteSet set;
    private final Origin origin;
    private final Runnable beforeFirstBatch;
    private final ExecutorService sender = Executors.newSingleThreadExecutor();
    private final AtomicLong created = new AtomicLong();
    private final AtomicLong stored = new AtomicLong();
    private CompletableFuture<Void> sending = CompletableFuture.completedFuture(null);
    private RowBatch batch = new RowBatch();
    private RowBatch sent = new RowBatch();

    /** Falls when the node's limits turn out to be lower. Only the sender uses it. */
    private int mostRows = RowBatch.MOST_ROWS;

    Upload(RemoteSet set, Origin origin, Runnable beforeFirstBatch) {
        this.set = set;
        this.origin = origin;
        this.beforeFirstBatch = beforeFirstBatch;
    }

    /** Throws the failure of an earlier batch. */
    void add(Row row) {
        batch.add(row);
        // Batches start small and double, so that the node has work from the first moment.
        if (batch.isFull() || batch.size() == Math.max(FIRST_ROWS, 2 * sent.size())) {
            dispatch();
        }
    }

    /** Returns when every row is committed. */
    void finish() {
        dispatch();
        awaitBatch();
    }

    /** The rows that are known to be committed. */
    long stored() {
        return stored.get();
    }

    /** Those of them whose ids the set did not have. */
    long created() {
        return created.get();
    }

    /** Waits for the batch that is on its way, and sends no other. */
    @Override
    public void close() {
        sender.close();
    }

    private void dispatch() {
        if (sent.size() == 0) {
            beforeFirstBatch.run();
        }
        awaitBatch();
        RowBatch rows = batch;
        batch = sent;
        batch.clear();
        sent = rows;
        sending = CompletableFuture.runAsync(() -> send(rows), sender);
    }

    private void awaitBatch() {
        try {
            sending.join();
        } catch (CompletionException e) {
            throw e.getCause() instanceof CommandFailure failure ? failure : e;
        }
    }

    private void send(RowBatch rows) {
        for (int from = 0; from < rows.size(); ) {
            int count = Math.min(rows.size() - from, mostRows);
            HttpResponse<byte[]> response = set.write(rows.body(from, from + count));
            if (count > 1 && RemoteSet.isTooLarge(response)) {
                mostRows = count / 2;
            } else {
                created.addAndGet(
                        outcome(response, rows, from, count).path("created").asLong());
                stored.addAndGet(count);
                from += count;
            }
        }
    }

    /** A refusal that is about one row is thrown with that row's place. */
    private JsonNode outcome(HttpResponse<byte[]> response, RowBatch rows, int from, int count) {
        try {
            return set.api().read(response);
        } catch (CommandFailure e) {
            Matcher item =
                    ITEM.matcher(RemoteSet.problem(response).path("field").asText());
            int at = item.matches() ? Integer.parseInt(item.group(1)) : response.statusCode() == 413 ? 0 : -1;
            if (at < 0 || at >= count) {
                throw e;
            }
            throw new CommandFailure(origin.describe(
                    rows.position(from + at), "the node refuses the row: " + requireNonNull(e.getMessage())));
        }
    }
}
