package dunlin.diskann.filter;

import java.util.List;

/** What a field or an expression is worth for one element. Booleans are the numbers 1 and 0. */
sealed interface Value permits Value.Real, Value.Null, Value.Array, Text, Members {

    /** The value in arithmetic, and in a comparison that has no rule of its own. */
    default double number() {
        return 0;
    }

    default boolean isTrue() {
        return true;
    }

    /** The {@code in} operator, with this value on its right. */
    default boolean contains(Value item) {
        return false;
    }

    /** The {@code ==} operator, which unlike {@code equals} is not transitive. */
    default boolean isEqualTo(Value other) {
        if (this instanceof Text a && other instanceof Text b) {
            return a.bytes().equals(b.bytes());
        }
        if (this instanceof Null || other instanceof Null) {
            return this instanceof Null && other instanceof Null;
        }
        return number() == other.number();
    }

    /** An estimate of the heap that the value holds. */
    default long memoryBytes() {
        return 24;
    }

    record Real(double number) implements Value {
        static final Real TRUE = new Real(1);
        static final Real FALSE = new Real(0);

        @Override
        public boolean isTrue() {
            return number != 0;
        }
    }

    record Null() implements Value {
        static final Null VALUE = new Null();

        @Override
        public boolean isTrue() {
            return false;
        }
    }

    /** An array in the attributes. One in a filter is {@link Members}. */
    record Array(List<Value> items) implements Value {
        @Override
        public boolean contains(Value item) {
            for (int i = 0; i < items.size(); i++) {
                if (items.get(i).isEqualTo(item)) {
                    return true;
                }
            }
            return false;
        }

        @Override
        public long memoryBytes() {
            return 56 + items.stream().mapToLong(item -> 4 + item.memoryBytes()).sum();
        }
    }
}
