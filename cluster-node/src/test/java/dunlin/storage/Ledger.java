package dunlin.storage;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import dunlin.diskann.Bytes;
import dunlin.diskann.Element;
import dunlin.diskann.Hit;
import dunlin.diskann.SearchOptions;
import dunlin.diskann.Vector;
import dunlin.persistence.Partitioning;
import dunlin.persistence.SetKey;
import dunlin.service.SetOptions;
import dunlin.service.Write;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** Writes to one set, and remembers what was acknowledged. An element's vector and attributes follow from a seed. */
final class Ledger {
    final SetKey key;
    final int dimensions;
    final Map<String, Integer> seeds = new TreeMap<>();

    private final int salt;
    private int lastSeed;

    Ledger(String name, int dimensions) {
        this(0, name, dimensions);
    }

    Ledger(int database, String name, int dimensions) {
        this(
                new SetKey(database, Bytes.utf8(name)),
                dimensions,
                Bytes.utf8(name).hashCode());
    }

    private Ledger(SetKey key, int dimensions, int salt) {
        this.key = key;
        this.dimensions = dimensions;
        this.salt = salt;
    }

    /** What this set holds now, under another name. The two go their own ways from here. */
    Ledger as(String name) {
        Ledger other = new Ledger(new SetKey(key.database(), Bytes.utf8(name)), dimensions, salt);
        other.seeds.putAll(seeds);
        other.lastSeed = lastSeed;
        return other;
    }

    static String name(int number) {
        return "e" + number;
    }

    static String attributes(int seed) {
        return "{\"seed\":" + seed + "}";
    }

    int nextSeed() {
        return ++lastSeed;
    }

    Vector vector(int seed) {
        var random = new SplittableRandom(31L * salt + ((long) seed << 32));
        float[] components = new float[dimensions];
        for (int i = 0; i < dimensions; i++) {
            components[i] = random.nextFloat() - 0.5f;
        }
        return Vector.of(components);
    }

    /** Adds or replaces a range of elements in one commit. */
    void put(LocalNode node, int from, int to) {
        Map<String, Integer> fresh = new LinkedHashMap<>();
        IntStream.range(from, to).forEach(number -> fresh.put(name(number), nextSeed()));
        node.run(key, putOf(fresh));
        seeds.putAll(fresh);
    }

    /** Creates a set that is kept when empty. */
    Write.Create creation(int partitions) {
        return new Write.Create(dimensions, options(partitions), OptionalInt.empty());
    }

    /** A sparse graph, which is quick to link. */
    static SetOptions options(int partitions) {
        return new SetOptions(null, null, null, 8, 24, 0, partitions);
    }

    /** The first names that belong to one partition. */
    static List<String> namesIn(Partitioning partitioning, int partition, int count) {
        return IntStream.iterate(0, number -> number + 1)
                .mapToObj(Ledger::name)
                .filter(name -> partitioning.indexOf(Bytes.utf8(name)) == partition)
                .limit(count)
                .toList();
    }

    Write.Put putOf(Map<String, Integer> elements) {
        return new Write.Put(
                elements.entrySet().stream()
                        .map(element -> new Write.NewElement(
                                Bytes.utf8(element.getKey()),
                                vector(element.getValue()),
                                Bytes.utf8(attributes(element.getValue())),
                                OptionalLong.empty()))
                        .toList(),
                options(0),
                false);
    }

    void remove(LocalNode node, int from, int to) {
        List<String> names = IntStream.range(from, to).mapToObj(Ledger::name).toList();
        node.run(key, new Write.Remove(names.stream().map(Bytes::utf8).toList(), OptionalLong.empty()));
        names.forEach(seeds::remove);
    }

    void drop(LocalNode node) {
        assertThat(node.run(key, new Write.Drop())).isTrue();
        seeds.clear();
    }

    /** The seeds that a node has. Each element must have the very vector that goes with its attributes. */
    Map<String, Integer> read(LocalNode node) {
        return seedsOf(node.elements(key));
    }

    Map<String, Integer> seedsOf(List<Element> elements) {
        Map<String, Integer> found = new TreeMap<>();
        for (Element element : elements) {
            String attributes = requireNonNull(element.revision()).attributes().toString();
            int seed = Integer.parseInt(attributes, attributes.indexOf(':') + 1, attributes.length() - 1, 10);
            assertThat(vector(seed).equals(element.vector()))
                    .as("%s has its vector", element.name())
                    .isTrue();
            found.put(element.name().toString(), seed);
        }
        return found;
    }

    /** The node must hold just what was acknowledged, and a search must reach all of it. */
    void check(LocalNode node) {
        assertThat(read(node)).isEqualTo(seeds);
        seeds.entrySet().stream().findFirst().ifPresent(first -> {
            List<Hit> hits = node.search(key, vector(first.getValue()), SearchOptions.top(seeds.size()));
            assertThat(hits.getFirst().element().name()).hasToString(first.getKey());
            assertThat(hits.stream()
                            .map(hit -> hit.element().name().toString())
                            .sorted()
                            .toList())
                    .isEqualTo(List.copyOf(seeds.keySet()));
        });
    }
}
