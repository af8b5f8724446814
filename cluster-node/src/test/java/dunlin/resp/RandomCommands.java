package dunlin.resp;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Draws commands over a few keys and names, so that they meet often, and applies each to a {@link Model}. */
final class RandomCommands {
    static final int DATABASES = 2;
    static final List<String> KEYS = List.of("a", "b", "c", "{a}d");

    static final int NAMES = 30;
    private static final List<String> QUANTIZERS = List.of("NOQUANT", "Q8", "BIN", "XPREQ8");
    private static final List<String> METRICS = List.of("COSINE", "L2", "IP", "XCOSINE_NORMALIZED");

    private static final List<String> INDEXES = List.of("GRAPH", "FLAT", "HNSW", "IVF-PQ", "scann");

    private final Random random;
    private final Model model;
    private @Nullable String emptied;

    /** A command, and the check of its reply. */
    record Step(String command, Consumer<Frame> check) {}

    RandomCommands(Random random, Model model) {
        this.random = random;
        this.model = model;
    }

    Step next() {
        if (emptied != null) {
            // A partitioned set goes only once its last VREM is answered, which a read waits for and a write does not.
            Step read = new Step("EXISTS " + emptied, model.exists(emptied));
            emptied = null;
            return read;
        }
        String key = pick(KEYS);
        String name = "e" + random.nextInt(NAMES);
        int roll = random.nextInt(100);
        if (roll < 40) {
            return add(key, name);
        }
        if (roll < 60) {
            return search(key, name);
        }
        return roll < 94 ? onElement(key, name) : onKeys(key);
    }

    private Step onElement(String key, String name) {
        String target = " " + key + " " + name;
        int n = 1 + random.nextInt(9);
        return switch (random.nextInt(12)) {
            case 0, 1, 2 -> remove(key, name);
            case 3 -> new Step("VSETATTR" + target + " {\"n\":" + n + "}", model.setAttributes(key, name, n));
            case 4 -> new Step("VSETATTR" + target + " ", model.setAttributes(key, name, null));
            case 5 -> new Step("VGETATTR" + target, model.getAttributes(key, name));
            case 6 -> new Step("VEMB" + target, model.embedding(key, name));
            case 7 -> new Step("VISMEMBER" + target, model.isMember(key, name));
            case 8 -> new Step("VCARD " + key, model.size(key));
            case 9 -> new Step("VINFO " + key, model.info(key));
            case 10 -> new Step("VRANDMEMBER " + key + " " + n, model.sample(key, n));
            default -> new Step("VRANGE " + key + " (" + name + " + " + n, model.range(key, name, n));
        };
    }

    private Step remove(String key, String name) {
        boolean partitioned = model.isPartitioned(key);
        Step step = new Step("VREM " + key + " " + name, model.remove(key, name));
        emptied = partitioned && !model.isPartitioned(key) ? key : null;
        return step;
    }

    private Step onKeys(String key) {
        String other = pick(KEYS);
        int database = random.nextInt(DATABASES);
        long time = random.nextInt(4) == 0 ? 1 : 4_000_000_000L + random.nextInt(9);
        return switch (random.nextInt(42)) {
            case 0 -> new Step("FLUSHALL", model.flush(true));
            case 1 -> new Step("FLUSHDB", model.flush(false));
            case 2, 3, 4, 5, 6, 7 -> new Step("DEL " + key + " " + other, model.delete(key, other));
            case 8, 9, 10, 11, 12 -> new Step("EXISTS " + key + " " + other, model.exists(key, other));
            case 13, 14, 15, 16 -> new Step("KEYS *", model.keys());
            case 17, 18, 19, 20 -> new Step("DBSIZE", model.databaseSize());
            case 21, 22, 23, 24, 25 -> new Step("EXPIREAT " + key + " " + time, model.expireAt(key, time));
            case 26, 27 -> new Step("PERSIST " + key, model.expireAt(key, Model.NEVER));
            case 28, 29, 30, 31, 32 -> new Step("EXPIRETIME " + key, model.expireTime(key));
            default -> new Step("SELECT " + database, model.select(database));
        };
    }

    private Step add(String key, String name) {
        int[] vector = vector(key);
        boolean namesSettings = model.dimensions(key).isEmpty() || random.nextInt(15) == 0;
        Model.Settings settings = namesSettings
                ? new Model.Settings(pick(QUANTIZERS), pick(METRICS), pick(List.of(1, 1, 2, 5)))
                : new Model.Settings(null, null, null);
        Model.Entry entry = new Model.Entry(vector, random.nextBoolean() ? random.nextInt(10) : null, Model.NEVER);
        String command = "VADD " + key + " " + spell(vector) + " " + name
                + (namesSettings
                        ? " " + settings.quantizer() + " XDISTANCE_METRIC " + settings.metric() + " XPARTITIONS "
                                + settings.partitions()
                                + (model.dimensions(key).isEmpty() ? " XINDEX " + pick(INDEXES) : "")
                        : "")
                + (entry.n() == null ? "" : " SETATTR " + entry.attributes());
        return new Step(command, model.add(key, name, entry, settings));
    }

    private Step search(String key, String name) {
        int count = 1 + random.nextInt(NAMES);
        Condition filter = Condition.draw(random);
        String options = " WITHSCORES WITHATTRIBS COUNT " + count + pick(List.of("", "", " TRUTH", " EF 5"))
                + (filter.isAbsent() ? "" : " FILTER " + filter.text());
        if (random.nextBoolean()) {
            return new Step(
                    "VSIM " + key + " ELE " + name + options, model.searchByElement(key, name, count, filter.holds()));
        }
        int[] query = vector(key);
        return new Step("VSIM " + key + " " + spell(query) + options, model.search(key, query, count, filter.holds()));
    }

    /** Small whole numbers, which every form carries exactly; now and then of the wrong dimension. */
    private int[] vector(String key) {
        int any = pick(List.of(1, 2, 3, 3, 3, 17));
        int dimensions = random.nextInt(25) == 0 ? any : model.dimensions(key).orElse(any);
        return random.ints(dimensions, random.nextInt(3) == 0 ? -6 : 0, 7).toArray();
    }

    private String spell(int[] vector) {
        ByteBuffer floats = ByteBuffer.allocate(vector.length * Float.BYTES).order(ByteOrder.LITTLE_ENDIAN);
        IntStream.of(vector).forEach(floats::putFloat);
        String blob = new String(floats.array(), ISO_8859_1);
        int form = random.nextInt(3);
        if (form == 0 && IntStream.of(vector).allMatch(x -> x >= 0)) {
            return "XB8 " + new String(vector, 0, vector.length);
        }
        if (form == 1 && !blob.contains(" ")) {
            return "FP32 " + blob;
        }
        return "VALUES " + vector.length
                + IntStream.of(vector).mapToObj(x -> " " + x).collect(Collectors.joining());
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
