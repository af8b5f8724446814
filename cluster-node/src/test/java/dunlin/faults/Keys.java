package dunlin.faults;

import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;

/**
 * The sets of a round, and the one among them whose owner or replica its fault is aimed at.
 *
 * @param allNodesNew whether no node runs the release. Only then are documents replaced, and partitioned sets emptied,
 *     deleted and left to expire while they are written
 */
record Keys(int round, String target, boolean allNodesNew) {
    /** These are made by PUT, and last through the run. */
    static final List<String> LASTING = List.of("knot", "stint", "curlew", "ruff");

    static final String FLEETING = "fleeting-";

    private static final AtomicInteger VALUES = new AtomicInteger();

    /** One lasting set and one fleeting set of each round are partitioned. A fault is aimed at the first partition. */
    static int partitionsOf(String key) {
        return key.matches("curlew|fleeting-\\d+b") ? 3 : 1;
    }

    static int replicasOf(String key, int nodes) {
        return Math.min(nodes - 1, key.equals(LASTING.getLast()) ? 2 : 1);
    }

    /** These come with a VADD, and go with a DEL or their last element. A late DEL cannot reach another round's. */
    List<String> fleeting() {
        return Stream.of("a", "b")
                .map(suffix -> FLEETING + round + suffix)
                .filter(key -> allNodesNew || partitionsOf(key) == 1)
                .toList();
    }

    /** The set in which documents are replaced. That is atomic only in a set without partitions. */
    String withDocuments() {
        return partitionsOf(target) == 1 ? target : LASTING.getFirst();
    }

    List<String> all() {
        return Stream.concat(LASTING.stream(), fleeting().stream()).toList();
    }

    List<Element> elementsOf(String key) {
        return Element.allOf(key, round);
    }

    static Command command(Verb verb, Element element) {
        return new Command(verb, element, verb.storesValue() ? VALUES.incrementAndGet() : 0);
    }

    /** The same verb for each element of a set. */
    List<Command> commands(Verb verb, String key) {
        return elementsOf(key).stream().map(element -> command(verb, element)).toList();
    }
}
