package dunlin.faults;

import java.util.List;
import java.util.stream.IntStream;

/**
 * One of the few elements of a set that a round's clients contend for. Each round has its own, so writes of unknown
 * outcome, which stay possible for ever, do not pile up in one history.
 */
record Element(String key, int round, int number) {
    private static final int PER_SET = 4;

    static List<Element> allOf(String key, int round) {
        return IntStream.range(0, PER_SET)
                .mapToObj(number -> new Element(key, round, number))
                .toList();
    }

    String name() {
        return "r" + round + "-" + number;
    }

    @Override
    public String toString() {
        return key + "/" + name();
    }
}
