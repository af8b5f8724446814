package dunlin.resp;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the node should hold, as plain maps. Each method applies one command and returns a check of its reply. Replies
 * are in RESP2.
 */
final class Model {
    static final long NEVER = -1;

    private final Map<Integer, Map<String, Contents>> databases = new HashMap<>();
    private int database;

    /** A null setting is one that the command omits. */
    record Settings(
            @Nullable String quantizer,
            @Nullable String metric,
            @Nullable Integer partitions) {}

    /** The attributes are {@code {"n":n}}, or none where n is null. The expiry is in seconds, or {@link #NEVER}. */
    record Entry(int[] vector, @Nullable Integer n, long expiresAt) {
        String attributes() {
            return n == null ? "nil" : "{\"n\":" + n + "}";
        }
    }

    record Contents(
            int dimensions,
            String quantizer,
            String metric,
            int partitions,
            AtomicLong expiresAt,
            NavigableMap<String, Entry> entries) {}

    static Consumer<Frame> exactly(String expected) {
        return reply -> assertThat(reply).hasToString(expected);
    }

    private static Consumer<Frame> integer(long value) {
        return exactly(":" + value);
    }

    private static Consumer<Frame> error(String part) {
        return reply -> assertThat(reply.toString()).startsWith("-ERR ").contains(part);
    }

    private static Consumer<Frame> list(Stream<?> items) {
        return exactly(items.map(item -> "$" + item).collect(Collectors.joining(" ", "*[", "]")));
    }

    private Map<String, Contents> sets() {
        return databases.computeIfAbsent(database, _ -> new HashMap<>());
    }

    int database() {
        return database;
    }

    Optional<Contents> set(String key) {
        return Optional.ofNullable(sets().get(key));
    }

    NavigableMap<String, Entry> entries(String key) {
        return sets().containsKey(key) ? sets().get(key).entries() : new TreeMap<>();
    }

    OptionalInt dimensions(String key) {
        return sets().containsKey(key) ? OptionalInt.of(sets().get(key).dimensions()) : OptionalInt.empty();
    }

    boolean isPartitioned(String key) {
        return sets().containsKey(key) && sets().get(key).partitions() > 1;
    }

    /** The time is in seconds, and either long past or far off. {@link #NEVER} stands for PERSIST. */
    Consumer<Frame> expireAt(String key, long time) {
        Contents set = sets().get(key);
        if (set != null && time >= 0 && time < Instant.now().getEpochSecond()) {
            return delete(key);
        }
        return integer(set != null && (set.expiresAt().getAndSet(time) != NEVER || time != NEVER) ? 1 : 0);
    }

    Consumer<Frame> expireTime(String key) {
        return integer(sets().containsKey(key) ? sets().get(key).expiresAt().get() : -2);
    }

    Consumer<Frame> select(int index) {
        database = index;
        return exactly("+OK");
    }

    Consumer<Frame> flush(boolean everyDatabase) {
        (everyDatabase ? databases : sets()).clear();
        return exactly("+OK");
    }

    Consumer<Frame> keys() {
        List<String> keys = List.copyOf(sets().keySet());
        return reply -> assertThat(reply.texts()).containsExactlyInAnyOrderElementsOf(keys);
    }

    Consumer<Frame> databaseSize() {
        return integer(sets().size());
    }

    Consumer<Frame> exists(String... keys) {
        return integer(Stream.of(keys).filter(sets()::containsKey).count());
    }

    Consumer<Frame> delete(String... keys) {
        int before = sets().size();
        Stream.of(keys).forEach(sets()::remove);
        return integer(before - sets().size());
    }

    Consumer<Frame> add(String key, String name, Entry entry, Settings settings) {
        Contents set = sets().getOrDefault(
                        key,
                        new Contents(
                                entry.vector().length,
                                Objects.requireNonNullElse(settings.quantizer(), "Q8"),
                                Objects.requireNonNullElse(settings.metric(), "COSINE"),
                                Objects.requireNonNullElse(settings.partitions(), 1),
                                new AtomicLong(NEVER),
                                new TreeMap<>()));
        boolean contradicts = entry.vector().length != set.dimensions()
                || (settings.quantizer() != null && !settings.quantizer().equals(set.quantizer()))
                || (settings.partitions() != null && settings.partitions() != set.partitions())
                || (settings.metric() != null && !settings.metric().equals(set.metric()));
        if (contradicts
                || (set.quantizer().equals("XPREQ8")
                        && IntStream.of(entry.vector()).anyMatch(x -> x < 0))) {
            return error("");
        }
        sets().put(key, set);
        Entry old = set.entries().get(name);
        set.entries()
                .put(
                        name,
                        old == null
                                ? entry
                                : new Entry(entry.vector(), entry.n() == null ? old.n() : entry.n(), old.expiresAt()));
        return integer(old == null ? 1 : 0);
    }

    Consumer<Frame> remove(String key, String name) {
        boolean removed = entries(key).remove(name) != null;
        if (entries(key).isEmpty()) {
            sets().remove(key);
        }
        return integer(removed ? 1 : 0);
    }

    Consumer<Frame> setAttributes(String key, String name, @Nullable Integer n) {
        return integer(
                entries(key).computeIfPresent(name, (_, old) -> new Entry(old.vector(), n, old.expiresAt())) == null
                        ? 0
                        : 1);
    }

    Consumer<Frame> getAttributes(String key, String name) {
        return exactly(
                "$" + (entries(key).containsKey(name) ? entries(key).get(name).attributes() : "nil"));
    }

    Consumer<Frame> embedding(String key, String name) {
        return entries(key).containsKey(name)
                ? list(IntStream.of(entries(key).get(name).vector()).boxed())
                : exactly("$nil");
    }

    Consumer<Frame> isMember(String key, String name) {
        return integer(entries(key).containsKey(name) ? 1 : 0);
    }

    Consumer<Frame> size(String key) {
        return integer(entries(key).size());
    }

    Consumer<Frame> info(String key) {
        long withAttributes = entries(key).values().stream()
                .filter(entry -> entry.n() != null)
                .count();
        String counts = "\\+size :" + entries(key).size() + "( \\+max-level :\\d)? \\+attributes-count :"
                + withAttributes + " ";
        return entries(key).isEmpty()
                ? exactly("*nil")
                : reply -> assertThat(reply.toString()).containsPattern(counts);
    }

    Consumer<Frame> range(String key, String after, int count) {
        return list(entries(key).tailMap(after, false).keySet().stream().limit(count));
    }

    Consumer<Frame> sample(String key, int count) {
        Set<String> names = Set.copyOf(entries(key).keySet());
        return reply -> assertThat(reply.texts())
                .hasSize(Math.min(count, names.size()))
                .doesNotHaveDuplicates()
                .allMatch(names::contains);
    }

    Consumer<Frame> searchByElement(String key, String name, int count, Predicate<Entry> filter) {
        if (entries(key).containsKey(name)) {
            return search(key, entries(key).get(name).vector(), count, filter);
        }
        return entries(key).isEmpty() ? exactly("*[]") : error("element not found");
    }

    /** For a search WITHSCORES and WITHATTRIBS. Scores that differ only by rounding may come in either order. */
    Consumer<Frame> search(String key, int[] query, int count, Predicate<Entry> filter) {
        Contents set = sets().get(key);
        if (set == null || set.dimensions() != query.length) {
            return set == null ? exactly("*[]") : error("dimension mismatch");
        }
        Map<String, Entry> matches = new HashMap<>(set.entries());
        matches.values().removeIf(filter.negate());
        List<Double> best = matches.values().stream()
                .map(entry -> Scores.of(set.metric(), query, entry.vector()))
                .sorted(Comparator.reverseOrder())
                .limit(count)
                .toList();
        return reply -> {
            List<String> parts = reply.texts();
            assertThat(parts).hasSize(3 * best.size());
            for (int at = 0; at < parts.size(); at += 3) {
                Entry entry = matches.remove(parts.get(at));
                assertThat(entry)
                        .as("%s is a match, listed once", parts.get(at))
                        .isNotNull();
                assertThat(Double.parseDouble(parts.get(at + 1)))
                        .isCloseTo(best.get(at / 3), Scores.TOLERANCE)
                        .isCloseTo(Scores.of(set.metric(), query, entry.vector()), Scores.TOLERANCE);
                assertThat(parts.get(at + 2)).isEqualTo(entry.attributes());
                if (at > 0 && parts.get(at + 1).equals(parts.get(at - 2))) {
                    assertThat(parts.get(at)).as("ties go by name").isGreaterThan(parts.get(at - 3));
                }
            }
        };
    }
}
