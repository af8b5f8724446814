package dunlin.ops.transfer.redis;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dunlin.diskann.Bytes;
import dunlin.diskann.Vector;
import dunlin.ops.transfer.row.CarriedSettings;
import dunlin.ops.transfer.row.Misfit;
import dunlin.ops.transfer.row.Notes;
import dunlin.ops.transfer.row.Origin;
import dunlin.ops.transfer.row.Quoted;
import dunlin.ops.transfer.row.Row;
import dunlin.ops.transfer.row.RowSource;
import dunlin.ops.transfer.row.TransferFailure;
import dunlin.ops.transfer.value.Decimals;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import redis.clients.jedis.Connection;
import redis.clients.jedis.DefaultJedisClientConfig;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.SslOptions;
import redis.clients.jedis.exceptions.JedisConnectionException;
import redis.clients.jedis.exceptions.JedisDataException;
import redis.clients.jedis.exceptions.JedisException;

/** Reads a vector set from a running Redis, a page of names at a time, and changes nothing there. */
public final class RedisRows implements RowSource {
    private static final int TIMEOUT_MILLIS = 60_000;
    private static final int COMPONENTS_PER_PAGE = 100_000;
    private static final int MOST_PER_PAGE = 500;

    private final byte[] key;
    private final Origin origin;
    private final Notes notes;
    private final Connection redis;
    private final Deque<byte[]> names = new ArrayDeque<>();
    private final Deque<Row> page = new ArrayDeque<>();
    private final Map<String, String> info = new HashMap<>();
    private byte[] from = ascii("-");
    private boolean listed;
    private long count;

    private RedisRows(RedisAddress address, String key, Notes notes) {
        this.key = key.getBytes(UTF_8);
        this.notes = notes;
        origin = new Origin(Quoted.of(key) + " at " + address, "element");

        try {
            redis = new Connection(
                    new HostAndPort(address.host.replaceAll("[\\[\\]]", ""), address.port),
                    DefaultJedisClientConfig.builder()
                            .serverDefaultProtocol()
                            .user(address.user)
                            .password(address.password)
                            .database(address.database)
                            .sslOptions(address.tls ? SslOptions.defaults() : null)
                            .connectionTimeoutMillis(5_000)
                            .socketTimeoutMillis(TIMEOUT_MILLIS)
                            .build());
        } catch (JedisException e) {
            throw failure(e);
        }
    }

    public static RowSource open(RedisAddress address, String key, Notes notes) {
        var rows = new RedisRows(address, key, notes);
        try {
            rows.describe();
            return rows;
        } catch (RuntimeException e) {
            rows.close();
            throw e instanceof JedisException refusal ? rows.failure(refusal) : e;
        }
    }

    @Override
    public @Nullable Row next() {
        try {
            while (page.isEmpty() && !(listed && names.isEmpty())) {
                if (names.isEmpty()) {
                    listMore();
                }
                fetch();
                if (listed && names.isEmpty() && count != number("size")) {
                    notes.say("The set changed while it was copied: it had " + number("size") + " elements at first");
                }
            }
            return page.pollFirst();
        } catch (JedisException e) {
            throw failure(e);
        } catch (Misfit e) {
            throw origin.failure(count + 1, e.reason());
        }
    }

    @Override
    public Origin origin() {
        return origin;
    }

    @Override
    public Optional<CarriedSettings> settings() {
        ObjectNode fields = JsonNodeFactory.instance.objectNode();
        fields.put("dimensions", number("vector-dim"));
        fields.put(CarriedSettings.REDUCED_FROM, number("projection-input-dim"));
        fields.put("metric", info.getOrDefault("distance-metric", "cosine"));
        String quantizer = info.getOrDefault("quant-type", "int8");
        fields.put("quantization", Map.of("int8", "q8", "f32", "noquant").getOrDefault(quantizer, quantizer));
        Map.of("hnsw-m", "m", "build-exploration-factor", "ef").forEach((field, setting) -> {
            if (info.containsKey(field)) {
                fields.put(setting, number(field));
            }
        });
        return Optional.of(new CarriedSettings(fields));
    }

    @Override
    public OptionalLong size() {
        return OptionalLong.of(number("size"));
    }

    @Override
    public void close() {
        try {
            redis.close();
        } catch (JedisException _) {
            // The connection is broken already, and whatever broke it has been reported.
        }
    }

    private void describe() {
        send("VINFO");
        if (!(redis.getOne() instanceof List<?> fields) || fields.isEmpty()) {
            throw origin.failure("there is no such key; --source-key names another");
        }
        for (int i = 0; i + 1 < fields.size(); i += 2) {
            info.put(text(fields.get(i)), text(fields.get(i + 1)));
        }
        // Only a node of our own reports pending elements, and it keeps vectors as they were added.
        if (!info.containsKey("pending") && !"f32".equals(info.get("quant-type"))) {
            notes.say("Redis keeps this set's vectors only as " + info.get("quant-type")
                    + ", so the copies are approximations. Import the original vectors if you have them");
        }
    }

    private void listMore() {
        int limit = pageSize();
        try {
            send("VRANGE", from, ascii("+"), ascii(Integer.toString(limit)));
            names.addAll(redis.getBinaryMultiBulkReply());
            listed = names.isEmpty();
        } catch (JedisDataException e) {
            if (count > 0 || !String.valueOf(e.getMessage()).contains("unknown command")) {
                throw e;
            }
            // The first versions of vector sets cannot page, but a sample larger than the set is all of it.
            send("VRANDMEMBER", ascii(Long.toString(2 * number("size") + 1)));
            names.addAll(redis.getBinaryMultiBulkReply());
            listed = true;
        }
        if (!listed) {
            byte[] last = names.getLast();
            from = ByteBuffer.allocate(last.length + 1)
                    .put((byte) '(')
                    .put(last)
                    .array();
        }
    }

    private void fetch() {
        List<byte[]> asked = new ArrayList<>();
        while (asked.size() < pageSize() && !names.isEmpty()) {
            byte[] name = names.removeFirst();
            asked.add(name);
            send("VEMB", name);
            send("VGETATTR", name);
        }
        for (byte[] name : asked) {
            Object components = redis.getOne();
            Bytes attributes = redis.getOne() instanceof byte[] bytes ? Bytes.wrap(bytes) : Bytes.EMPTY;
            Bytes id = Bytes.wrap(name);
            if (components instanceof List<?> list && !list.isEmpty()) {
                float[] vector = new float[list.size()];
                for (int i = 0; i < vector.length; i++) {
                    vector[i] = component(list.get(i), id);
                }
                page.add(new Row(id, Vector.of(vector), attributes, ++count));
            } else {
                notes.example("removed elements", () -> Quoted.of(id) + " was removed before it could be copied");
            }
        }
    }

    private static float component(@Nullable Object reply, Bytes id) {
        try {
            return Decimals.component(text(reply));
        } catch (Misfit e) {
            throw new Misfit("in the vector of " + Quoted.of(id) + ", " + e.reason());
        }
    }

    private int pageSize() {
        return Math.clamp(COMPONENTS_PER_PAGE / Math.max(1, number("vector-dim")), 1, MOST_PER_PAGE);
    }

    private void send(String command, byte[]... arguments) {
        byte[][] all = new byte[arguments.length + 1][];
        all[0] = key;
        System.arraycopy(arguments, 0, all, 1, arguments.length);
        redis.sendCommand(() -> ascii(command), all);
    }

    private long number(String field) {
        return Long.parseLong(info.getOrDefault(field, "0"));
    }

    private TransferFailure failure(JedisException e) {
        Throwable cause = e;
        while (cause.getCause() != null) {
            cause = cause.getCause();
        }
        String said = String.valueOf(cause.getMessage());
        if (e instanceof JedisConnectionException) {
            return origin.failure("the connection failed: " + said);
        }
        // A server that does not know AUTH repeats its arguments.
        said = said.replaceFirst("(?s),? with args beginning with.*", "");
        if (said.startsWith("NOAUTH")) {
            return origin.failure("the server wants a password; put it in DUNLIN_SOURCE_PASSWORD or in the URL");
        }
        if (said.startsWith("MOVED")) {
            return origin.failure("the key is on another node of that cluster; name that node (" + said + ")");
        }
        return origin.failure(
                said.startsWith("WRONGTYPE") ? "the key is not a vector set" : "the server says: " + said);
    }

    private static String text(@Nullable Object reply) {
        return reply instanceof byte[] bytes ? new String(bytes, UTF_8) : String.valueOf(reply);
    }

    private static byte[] ascii(String text) {
        return text.getBytes(US_ASCII);
    }
}
