package dunlin.ops.command;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dunlin.diskann.Bytes;
import dunlin.ops.transfer.Origin;
import dunlin.ops.transfer.Row;
import java.io.ByteArrayOutputStream;
import java.net.http.HttpResponse;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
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
    private static final int BATCH_BYTES = 1 << 20;
    private static final int BATCH_ROWS = 4096;
    private static final Pattern ITEM = Pattern.compile("elements\\[(\\d{1,9})]\\S*");

    /** A row as JSON, and its place in the source. */
    private record Item(Bytes json, long position) {}

    private final RemoteSet set;
    private final Origin origin;
    private final Runnable beforeFirstBatch;
    private final ExecutorService sender = Executors.newSingleThreadExecutor();
    private final AtomicLong created = new AtomicLong();
    private final AtomicLong stored = new AtomicLong();
    private CompletableFuture<Void> sending = CompletableFuture.completedFuture(null);
    private List<Item> batch = new ArrayList<>();
    private int batchBytes;
    private boolean started;

    /** Falls when the node's limits turn out to be lower. Only the sender uses it. */
    private int mostRows = BATCH_ROWS;

    Upload(RemoteSet set, Origin origin, Runnable beforeFirstBatch) {
        this.set = set;
        this.origin = origin;
        this.beforeFirstBatch = beforeFirstBatch;
    }

    /** Throws the failure of an earlier batch. */
    void add(Row row) {
        var item = new Item(Bytes.wrap(encode(row)), row.position());
        batch.add(item);
        batchBytes += item.json().length();
        if (batchBytes >= BATCH_BYTES || batch.size() == BATCH_ROWS) {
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
        if (!started) {
            started = true;
            beforeFirstBatch.run();
        }
        awaitBatch();
        List<Item> items = batch;
        batch = new ArrayList<>();
        batchBytes = 0;
        sending = CompletableFuture.runAsync(() -> send(items), sender);
    }

    private void awaitBatch() {
        try {
            sending.join();
        } catch (CompletionException e) {
            throw e.getCause() instanceof CommandFailure failure ? failure : e;
        }
    }

    private void send(List<Item> items) {
        for (int from = 0; from < items.size(); ) {
            List<Item> part = items.subList(from, Math.min(items.size(), from + mostRows));
            HttpResponse<byte[]> response = set.write(body(part));
            if (part.size() > 1 && RemoteSet.isTooLarge(response)) {
                mostRows = part.size() / 2;
            } else {
                created.addAndGet(outcome(response, part).path("created").asLong());
                stored.addAndGet(part.size());
                from += part.size();
            }
        }
    }

    /** A refusal that is about one row is thrown with that row's place. */
    private JsonNode outcome(HttpResponse<byte[]> response, List<Item> items) {
        try {
            return set.api().read(response);
        } catch (CommandFailure e) {
            Matcher item =
                    ITEM.matcher(RemoteSet.problem(response).path("field").asText());
            int at = item.matches() ? Integer.parseInt(item.group(1)) : response.statusCode() == 413 ? 0 : -1;
            if (at < 0 || at >= items.size()) {
                throw e;
            }
            throw new CommandFailure(origin.describe(
                    items.get(at).position(), "the node refuses the row: " + requireNonNull(e.getMessage())));
        }
    }

    private static byte[] body(List<Item> items) {
        var body = new ByteArrayOutputStream(
                items.stream().mapToInt(item -> item.json().length() + 1).sum() + 16);
        byte[] before = ascii("{\"elements\":[");
        for (Item item : items) {
            body.writeBytes(before);
            body.writeBytes(item.json().array());
            before = ascii(",");
        }
        body.writeBytes(ascii("]}"));
        return body.toByteArray();
    }

    /** All in base64, which holds any bytes, needs no escapes, and spares both sides the spelling of floats. */
    private static byte[] encode(Row row) {
        Base64.Encoder base64 = Base64.getEncoder();
        Bytes attributes = row.attributes();
        return ascii("{\"id\":{\"base64\":\"" + base64.encodeToString(row.name().array()) + "\"},\"vector\":\""
                + base64.encodeToString(row.vector().toLittleEndian())
                + (attributes == null ? "" : "\",\"attributesBase64\":\"" + base64.encodeToString(attributes.array()))
                + "\"}");
    }

    private static byte[] ascii(String text) {
        return text.getBytes(US_ASCII);
    }
}
