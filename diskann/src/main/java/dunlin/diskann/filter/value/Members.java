package dunlin.diskann.filter.value;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** The items of an array in a filter, arranged so that a long one is as quick to search as a short one. */
final class Members {
    private final Set<String> texts = new HashSet<>();

    /** Apart from the other numbers, since a string equals a number that it spells but not another spelling. */
    private final Numbers spelledNumbers;

    private final Numbers numbers;
    private final boolean hasNull;

    Members(List<Value> items) {
        for (Value item : items) {
            if (item instanceof Text text) {
                texts.add(text.bytes());
            }
        }
        spelledNumbers = sortedNumbers(items.stream().filter(item -> item instanceof Text));
        numbers = sortedNumbers(items.stream().filter(item -> !(item instanceof Text)));
        hasNull = items.contains(Value.Null.VALUE);
    }

    /** Whether one of them {@linkplain Value#isEqualTo is equal to} the item. */
    boolean has(Value item) {
        if (item instanceof Text text) {
            return texts.contains(text.bytes()) || numbers.has(text.number());
        }
        Numeric number = item.number();
        return item instanceof Value.Null ? hasNull : numbers.has(number) || spelledNumbers.has(number);
    }

    private static Numbers sortedNumbers(Stream<Value> items) {
        return Numbers.of(items.map(Value::number)
                .filter(number -> !number.isNaN())
                .sorted()
                .toList());
    }
}
