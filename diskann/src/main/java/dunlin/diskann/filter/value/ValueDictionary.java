package dunlin.diskann.filter.value;

import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The distinct values of a chunk of a column in the order of {@link #compare}, where a value's place is its code. Immutable.
 *
 * <p>All that stands for a number comes first, by that number: booleans and the strings that spell one too. Then come
 * null, the arrays, the objects, and the other strings by their bytes. So most comparisons with a constant hold for a range of codes.
 */
public final class ValueDictionary {
    private static final Text LEAST_WORD = Text.of("");

    /** About how many values can be tested in the time that it takes to search for one. */
    private static final int SEARCH_STEPS = 8;

    /** By code, with NaN for a value that stands for no number. */
    private final Numbers numbers;

    /** Null for a field that holds only numbers, which so costs no object for each of them. */
    private final Value @Nullable [] values;

    private final int endOfNumbers;
    private final int firstWord;

    /** An open hash table of the words' codes, each plus 1. A binary search would miss the cache at every string. */
    private final short[] words;

    /** Receives the codes that a search finds. */
    public interface Codes {
        /** Takes those from {@code from} and up to {@code to}. */
        void add(int from, int to);
    }

    /** The values that compare so with one of the constants. */
    public record Bounds(Operator comparison, Collection<Value> constants) {}

    public ValueDictionary(List<Value> sorted) {
        numbers = Numbers.of(sorted);
        values = sorted.stream().allMatch(Numeric.class::isInstance) ? null : sorted.toArray(Value[]::new);
        endOfNumbers = numbers.countBelow(Numeric.of(Double.POSITIVE_INFINITY), true);
        firstWord = othersBelow(LEAST_WORD, false);
        words = new short[Integer.highestOneBit(3 * (size() - firstWord) + 1)];
        for (int code = firstWord; code < size(); code++) {
            words[placeOf((Text) sorted.get(code))] = (short) (code + 1);
        }
    }

    /** A total order that agrees with {@code equals}: by number with NaN last, then by kind, then by content. */
    public static int compare(Value a, Value b) {
        int order = a.number().compareTo(b.number());
        if (order != 0) {
            return order;
        }
        if (a instanceof Text x && b instanceof Text y) {
            return x.bytes().compareTo(y.bytes());
        }
        if (a instanceof Array x && b instanceof Array y) {
            order = Boolean.compare(x.isGathered(), y.isGathered());
            return order != 0 ? order : compare(x.items(), y.items(), ValueDictionary::compare);
        }
        if (a instanceof Struct x && b instanceof Struct y) {
            order = compare(x.keys(), y.keys(), String::compareTo);
            return order != 0 ? order : compare(x.values(), y.values(), ValueDictionary::compare);
        }
        return Integer.compare(rank(a), rank(b));
    }

    private static <T> int compare(List<T> a, List<T> b, Comparator<T> items) {
        int order = Integer.compare(a.size(), b.size());
        for (int i = 0; order == 0 && i < a.size(); i++) {
            order = items.compare(a.get(i), b.get(i));
        }
        return order;
    }

    private static int rank(Value value) {
        return switch (value) {
            case Numeric _ -> 0;
            case Value.Bool _ -> 1;
            case Value.Null _ -> 2;
            case Array _ -> 3;
            case Struct _ -> 4;
            case Text _ -> 5;
        };
    }

    public int size() {
        return numbers.size();
    }

    public boolean holdsOnlyNumbers() {
        return values == null;
    }

    public Value value(int code) {
        return values == null ? numbers.at(code) : values[code];
    }

    /** The {@link Value#number} of each code. */
    public Numbers numbers() {
        return numbers;
    }

    public long memoryBytes() {
        long bytes = numbers.memoryBytes() + (long) Short.BYTES * words.length;
        for (int code = 0; values != null && code < values.length; code++) {
            bytes += 4 + values[code].memoryBytes();
        }
        return bytes;
    }

    public void find(Predicate<Value> test, Codes found) {
        scan(test, 0, size(), found);
    }

    /** Finds the values for which {@code value comparison constant} holds. It does not take {@code !=}. */
    public void find(Operator comparison, Value constant, Codes found) {
        switch (comparison) {
            case IN -> findIn(constant, found);
            case EQUAL -> findEqual(constant, found);
            default -> findInOrder(comparison, constant, found);
        }
    }

    /** Finds the values that pass a test. Of those that are no array, it tries only the ones within the bounds. */
    public void find(Predicate<Value> test, Bounds bounds, Codes found) {
        if (bounds.constants.size() * SEARCH_STEPS >= size()) {
            find(test, found);
            return;
        }
        for (Value constant : bounds.constants) {
            find(bounds.comparison, constant, (from, to) -> scan(test, from, to, found));
        }
        scan(test, endOfNumbers, firstWord, found);
    }

    private void findIn(Value constant, Codes found) {
        if (constant instanceof Array array && array.items().size() * SEARCH_STEPS < size()) {
            array.items().forEach(item -> findEqual(item, found));
        } else {
            find(constant::contains, found);
        }
    }

    private void findEqual(Value constant, Codes found) {
        Predicate<Value> test = constant::isEqualTo;
        Numeric number = constant.number();
        if (!number.isNaN()) {
            scan(test, numbers.countBelow(number, false), numbers.countBelow(number, true), found);
        } else if (constant instanceof Text word) {
            int end = words[placeOf(word)];
            if (end != 0) {
                found.add(end - 1, end);
            }
        } else if (constant instanceof Array) {
            scan(test, endOfNumbers, firstWord, found);
        } else {
            scan(test, othersBelow(constant, false), othersBelow(constant, true), found);
        }
    }

    /** Where the table has a word, or else the empty place where it would go. */
    private int placeOf(Text word) {
        int mask = words.length - 1;
        int place = (word.bytes().hashCode() * 0x9E3779B9) >>> Short.SIZE & mask;
        while (words[place] != 0 && !((Text) value(words[place] - 1)).bytes().equals(word.bytes())) {
            place = (place + 1) & mask;
        }
        return place;
    }

    private void findInOrder(Operator comparison, Value constant, Codes found) {
        Predicate<Value> test = value -> comparison.holds(value, constant);
        boolean equalIsBelow = comparison == Operator.AT_MOST || comparison == Operator.GREATER;
        if (!constant.number().isNaN()) {
            addSide(comparison, 0, numbers.countBelow(constant.number(), equalIsBelow), endOfNumbers, found);
        } else if (constant instanceof Text && !holdsOnlyNumbers()) {
            // Beside a word, the strings that spell numbers go by their bytes, which is not how they are sorted.
            scan(test, 0, endOfNumbers, found);
        }
        if (constant instanceof Text text) {
            if (text.time() != null) {
                scan(test, firstWord, size(), found);
            } else {
                // Even a constant that spells a number goes by its bytes here.
                var word = new Text(text.bytes(), Numeric.NAN, null);
                addSide(comparison, firstWord, othersBelow(word, equalIsBelow), size(), found);
            }
        }
    }

    private static void addSide(Operator comparison, int from, int split, int to, Codes found) {
        if (comparison.ascends()) {
            found.add(from, split);
        } else {
            found.add(split, to);
        }
    }

    private void scan(Predicate<Value> test, int from, int to, Codes found) {
        for (int code = from; code < to; code++) {
            if (test.test(value(code))) {
                found.add(code, code + 1);
            }
        }
    }

    /** How many codes come before a value that stands for no number. */
    private int othersBelow(Value bound, boolean orEqual) {
        int low = endOfNumbers;
        int high = size();
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (compare(value(middle), bound) < (orEqual ? 1 : 0)) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }
}
