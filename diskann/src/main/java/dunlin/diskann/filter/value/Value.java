package dunlin.diskann.filter.value;

import java.util.function.Consumer;
import java.util.function.Predicate;

/**
 * What a field or an expression is worth for one element. A value keeps the kind that JSON gave it, and {@code equals}
 * tells the kinds apart. The conversions of the filter language are in {@link #number} and {@link #isEqualTo}.
 */
public sealed interface Value permits Numeric, Text, Array, Struct, Value.Bool, Value.Null {

    /**
     * The value in arithmetic and beside a number. Where it stands for no number this is NaN, which is neither equal
     * to anything nor in order with it, and which arithmetic passes on.
     */
    default Numeric number() {
        return Numeric.NAN;
    }

    boolean isTrue();

    /** Whether the filter language can see it. An object, and whatever has one in it, counts as missing there. */
    default boolean isPlain() {
        return true;
    }

    /** Whether a test holds of the value, or for an array of one of its members at any depth. */
    default boolean anyMember(Predicate<Value> test) {
        return test.test(this);
    }

    /** Visits what {@link #anyMember} would test. */
    default void forEachMember(Consumer<Value> action) {
        var _ = anyMember(member -> {
            action.accept(member);
            return false;
        });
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
        if (this instanceof Array a && other instanceof Array b) {
            return a.hasSameItemsAs(b);
        }
        if (this instanceof Null) {
            return other instanceof Null;
        }
        return !number().isNaN() && number().equals(other.number());
    }

    /** An estimate of the heap that the value holds. */
    default long memoryBytes() {
        return 24;
    }

    record Bool(boolean isTrue) implements Value {
        public static final Bool TRUE = new Bool(true);
        public static final Bool FALSE = new Bool(false);

        @Override
        public Numeric number() {
            return isTrue ? Numeric.ONE : Numeric.ZERO;
        }
    }

    record Null() implements Value {
        public static final Null VALUE = new Null();

        @Override
        public boolean isTrue() {
            return false;
        }
    }
}
