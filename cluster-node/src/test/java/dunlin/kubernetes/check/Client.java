package dunlin.kubernetes.check;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dunlin.kubernetes.plane.Endpoints.Endpoint;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** Adds numbered elements to sets of its own, reads earlier ones and searches. One thread at a time takes its steps. */
abstract class Client {
    static final String KEY = "only-for-a-trial";
    static final int SETS = 6;

    /** Longer than a node holds a command. */
    static final Duration PATIENCE = Duration.ofSeconds(90);

    private final String name;
    private final Supplier<List<Endpoint>> service;
    private final Random random;
    private final AtomicInteger acknowledged = new AtomicInteger();

    Client(String name, Supplier<List<Endpoint>> service) {
        this.name = name;
        this.service = service;
        random = new Random(name.hashCode());
    }

    abstract void add(String set, String id, float[] vector, String attributes);

    abstract String attributes(String set, String id);

    /** The number of results of a search for one element. */
    abstract int search(String set, float[] vector);

    /** The first set of each client has partitions, and the first write makes the others. */
    final void createSets() {
        new Http(pick(endpoints())).call("PUT", "/v1/sets/" + set(0), "{\"dimensions\": 3, \"partitions\": 3}");
    }

    /** Throws on an error reply and on a wrong answer. */
    final void step() {
        int next = acknowledged.get();
        float[] vector = {(float) Math.sin(next), (float) Math.cos(next), 1};
        add(set(next), id(next), vector, attributesOf(next));
        acknowledged.incrementAndGet();
        int earlier = random.nextInt(next + 1);
        assertThat(attributes(set(earlier), id(earlier)))
                .as("%s of %s", id(earlier), set(earlier))
                .isEqualTo(attributesOf(earlier));
        assertThat(search(set(next), vector))
                .as("the results from %s", set(next))
                .isOne();
    }

    final int acknowledged() {
        return acknowledged.get();
    }

    /** Between steps, its sets must hold the acknowledged elements and no others. */
    final void requireStored() {
        var node = new Http(pick(endpoints()));
        for (int first = 0; first < SETS; first++) {
            Map<String, String> stored = new HashMap<>();
            for (String path = "/v1/sets/" + set(first) + "/elements?limit=1000"; path != null; ) {
                JsonNode page = node.get(path);
                page.get("elements")
                        .forEach(each -> stored.put(
                                each.get("id").asText(), each.get("attributes").toString()));
                path = page.path("next").textValue();
            }
            Map<String, String> expected = new HashMap<>();
            IntStream.iterate(first, number -> number < acknowledged(), number -> number + SETS)
                    .forEach(number -> expected.put(id(number), attributesOf(number)));
            assertThat(stored).as(set(first)).containsExactlyInAnyOrderEntriesOf(expected);
        }
    }

    final List<Endpoint> endpoints() {
        List<Endpoint> ready = service.get();
        assertThat(ready).as("the Service's endpoints").isNotEmpty();
        return ready;
    }

    final Endpoint pick(List<Endpoint> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    private String set(int number) {
        return name + "-" + number % SETS;
    }

    private static String id(int number) {
        return "e" + number;
    }

    private static String attributesOf(int number) {
        return "{\"n\":" + number + "}";
    }
}
