package dunlin.diskann.filter;

import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** An array written in a filter, arranged so that a long one is as quick to search as a short one. */
final class Members implements Value {
    private final Set<String> texts = new HashSet<>();
    private final double[] textNumbers;
    private final double[] numbers;
    private final boolean hasNull;

    Members(List<Value> items) {
        for (Value item : items) {
            if (item instanceof Text text) {
                texts.add(text.bytes());
            }
        }
        textNumbers = sortedNumbers(items, Text.class);
        numbers = sortedNumbers(items, Real.class);
        hasNull = items.contains(Null.VALUE);
    }

    @Override
    public boolean contains(Value item) {
        return switch (item) {
            case Null _ -> hasNull;
            case Text text -> texts.contains(text.bytes()) || has(numbers, text.number());
            default -> has(numbers, item.number()) || has(textNumbers, item.number());
        };
    }

    // Binary search tells -0 from 0 and finds NaN, unlike ==. Adding 0 removes the one, and a filter the other.
    private static double[] sortedNumbers(List<Value> items, Class<? extends Value> kind) {
        return items.stream()
                .filter(kind::isInstance)
                .mapToDouble(item -> item.number() + 0.0)
                .filter(number -> !Double.isNaN(number))
                .sorted()
                .toArray();
    }

    private static boolean has(double[] sorted, double number) {
        return Arrays.binarySearch(sorted, number + 0.0) >= 0;
    }
}
