package dunlin.faults;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A command on one element. What it stores is made from {@code value}, a positive number that no other command has,
 * so a read names the write that it saw. VADD stores it in both the vector and the attributes.
 */
record Command(Verb verb, Element element, int value) {
    static final int DIMENSIONS = 8;

    /** What a read gives when it finds something that no value makes. */
    static final int GARBLED = -1;

    List<String> words() {
        String key = element.key();
        return switch (verb) {
            case VADD -> add(key, element.name(), value, attributes(value));
            case VSETATTR -> List.of("VSETATTR", key, element.name(), attributes(value));
            case DEL -> List.of("DEL", key);
            case VREM, VEMB, VGETATTR, VISMEMBER -> List.of(verb.name(), key, element.name());
        };
    }

    static List<String> add(String key, String name, int value, String attributes) {
        return add(key, name, value, attributes, key.startsWith(Keys.FLEETING) ? Keys.partitionsOf(key) : 0);
    }

    /** @param partitions 0 leaves their number to the set */
    static List<String> add(String key, String name, int value, String attributes, int partitions) {
        List<String> words = new ArrayList<>(List.of("VADD", key, "VALUES", String.valueOf(DIMENSIONS)));
        vector(value).forEach(component -> words.add(component.toString()));
        words.addAll(List.of(name, "SETATTR", attributes));
        if (partitions > 0) {
            words.addAll(List.of("XPARTITIONS", String.valueOf(partitions)));
        }
        return words;
    }

    /** The number or value in a reply, with 0 for nil. */
    int decode(List<String> reply) {
        if (reply.isEmpty()) {
            return 0;
        }
        try {
            return switch (verb) {
                case VEMB -> {
                    List<Float> found = reply.stream().map(Float::valueOf).toList();
                    int read = found.getFirst().intValue();
                    yield read > 0 && found.equals(vector(read)) ? read : GARBLED;
                }
                case VGETATTR -> {
                    int read = Integer.parseInt(reply.getFirst().replaceAll("\\D", ""));
                    yield read > 0 && reply.equals(List.of(attributes(read))) ? read : GARBLED;
                }
                case VADD, VREM, VSETATTR, DEL, VISMEMBER -> Integer.parseInt(reply.getFirst());
            };
        } catch (NumberFormatException e) {
            return GARBLED;
        }
    }

    static List<Float> vector(int value) {
        return IntStream.range(0, DIMENSIONS)
                .mapToObj(i -> i == 0 ? (float) value : (float) (value % (7 * i + 4) + 1) * value)
                .toList();
    }

    private static String attributes(int value) {
        return "{\"v\":" + value + "}";
    }

    @Override
    public String toString() {
        return verb + " " + element + (verb.storesValue() ? " " + value : "");
    }
}
