package dunlin.diskann.filter;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dunlin.diskann.Bytes;
import dunlin.diskann.Facet;
import dunlin.diskann.LimitException;
import dunlin.diskann.filter.value.Numeric;
import dunlin.diskann.filter.value.Struct;
import dunlin.diskann.filter.value.Text;
import dunlin.diskann.filter.value.Value;
import dunlin.diskann.memory.Meter;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Counts how many elements have each string, number and boolean in a field. For one search. */
public final class FacetCounter implements Consumer<Value> {
    /** The heap that a different value takes while it is counted and sorted, besides its own. */
    private static final int ENTRY_BYTES = 160;

    /** In components of vectors. */
    private static final int COST_OF_VALUE = 128;

    private final Map<Value, Count> counts = new HashMap<>();
    private final Meter meter = Meter.current();
    private long heldBytes;
    private int element;

    private static final class Count {
        int elements;
        int lastElement;
    }

    /** Takes the field of one element. A member that its array repeats counts once. */
    @Override
    public void accept(Value field) {
        element++;
        field.forEachMember(this::count);
    }

    public List<Facet> mostFrequent(int limit) {
        List<Facet> facets = counts.entrySet().stream()
                .map(entry -> facet(entry.getKey(), entry.getValue().elements))
                .sorted(Facet.MOST_FREQUENT_FIRST)
                .limit(limit)
                .toList();
        meter.keep(facets.stream()
                .mapToLong(facet -> ENTRY_BYTES + facet.value().length())
                .sum());
        return facets;
    }

    private void count(Value value) {
        meter.work(COST_OF_VALUE);
        if (value instanceof Struct || value instanceof Value.Null || Numeric.NAN.equals(value)) {
            return;
        }
        Count count = counts.computeIfAbsent(value, _ -> new Count());
        if (count.elements == 0) {
            if (counts.size() > Facet.MAX_DIFFERENT) {
                throw new LimitException(
                        "field", "the field has more than the limit of " + Facet.MAX_DIFFERENT + " different values");
            }
            heldBytes += ENTRY_BYTES + 2 * value.memoryBytes();
            meter.borrow(heldBytes);
        }
        count.elements += count.lastElement == element ? 0 : 1;
        count.lastElement = element;
    }

    private static Facet facet(Value value, int count) {
        return switch (value) {
            case Text text ->
                new Facet(Facet.Kind.STRING, Bytes.wrap(text.bytes().getBytes(ISO_8859_1)), count);
            case Numeric number -> new Facet(Facet.Kind.NUMBER, Bytes.utf8(number.toJson()), count);
            default -> new Facet(Facet.Kind.BOOLEAN, Bytes.utf8(Boolean.toString(value.isTrue())), count);
        };
    }
}
