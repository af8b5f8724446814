package dunlin.diskann.filter.value;

import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** An array, in the attributes or in a filter. Two are {@code equals} if their items are. */
public final class Array implements Value {
    private final List<Value> items;
    private final @Nullable Members index;

    private final boolean gathered;
    private final boolean plain;

    private Array(List<Value> items, @Nullable Members index, boolean gathered) {
        this.gathered = gathered;
        plain = !gathered && allPlain(items);
        this.items = List.copyOf(items);
        this.index = index;
    }

    public static Array of(List<Value> items) {
        return new Array(items, null, false);
    }

    /** The values that a path has reached by way of an array. */
    public static Array gathered(List<Value> items) {
        return new Array(items, null, true);
    }

    /** For an array that is searched many times, and has no array in it. */
    public static Array indexed(List<Value> items) {
        return new Array(items, new Members(items), false);
    }

    public List<Value> items() {
        return items;
    }

    public boolean isGathered() {
        return gathered;
    }

    @Override
    public boolean isPlain() {
        return plain;
    }

    @Override
    public boolean anyMember(Predicate<Value> test) {
        for (int i = 0; i < items.size(); i++) {
            if (items.get(i).anyMember(test)) {
                return true;
            }
        }
        return false;
    }

    @Override
    public boolean isTrue() {
        return true;
    }

    @Override
    public boolean contains(Value item) {
        if (index != null) {
            return index.has(item);
        }
        for (int i = 0; i < items.size(); i++) {
            if (items.get(i).isEqualTo(item)) {
                return true;
            }
        }
        return false;
    }

    /** Whether {@code ==} holds at each place. */
    boolean hasSameItemsAs(Array other) {
        boolean same = items.size() == other.items.size();
        for (int i = 0; same && i < items.size(); i++) {
            same = items.get(i).isEqualTo(other.items.get(i));
        }
        return same;
    }

    @Override
    public long memoryBytes() {
        long bytes = 64;
        for (Value item : items) {
            bytes += 4 + item.memoryBytes();
        }
        return bytes;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Array that && gathered == that.gathered && items.equals(that.items);
    }

    @Override
    public int hashCode() {
        return items.hashCode();
    }

    private static boolean allPlain(List<Value> items) {
        for (Value item : items) {
            if (!item.isPlain()) {
                return false;
            }
        }
        return true;
    }
}
