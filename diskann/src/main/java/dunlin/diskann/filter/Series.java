package dunlin.diskann.filter;

import dunlin.diskann.filter.column.Chunk;
import dunlin.diskann.filter.column.Rows;
import dunlin.diskann.filter.value.Numbers;
import dunlin.diskann.filter.value.Operator;
import dunlin.diskann.filter.value.Value;

/** What an expression is worth in each row of a block, in the cheapest form that its operator could give. */
sealed interface Series {

    Value at(int row);

    /** Those among some rows whose value is true. The other rows are arbitrary, and the caller must not change the array. */
    default long[] truth(long[] among) {
        return Rows.where(among, row -> at(row).isTrue());
    }

    /** The {@link Value#number} of each of the first {@code count} values. */
    default Numbers numbers(int count) {
        var numbers = new Numbers(count);
        for (int row = 0; row < count; row++) {
            numbers.set(row, at(row).number());
        }
        return numbers;
    }

    record Calculated(Numbers numbers) implements Series {
        @Override
        public Value at(int row) {
            return numbers.at(row);
        }

        @Override
        public Numbers numbers(int count) {
            return numbers;
        }
    }

    record Constant(Value value) implements Series {
        @Override
        public Value at(int row) {
            return value;
        }

        @Override
        public long[] truth(long[] among) {
            return value.isTrue() ? among : new long[among.length];
        }

        @Override
        public Numbers numbers(int count) {
            return Numbers.repeating(value.number(), count);
        }
    }

    record Stored(Chunk chunk) implements Series {
        /** The rows where the field is neither missing nor null. */
        long[] given() {
            return Rows.and(chunk.present(), chunk.where(Operator.NOT_EQUAL, Value.Null.VALUE));
        }

        @Override
        public Value at(int row) {
            return chunk.valueAt(row);
        }

        @Override
        public long[] truth(long[] among) {
            return chunk.where(among, Value::isTrue);
        }

        @Override
        public Numbers numbers(int count) {
            return chunk.numbersByRow(count);
        }
    }

    /** A field in the rows where it is {@linkplain Stored#given given}, and the fallback in the others. */
    record Defaulted(Stored field, Series fallback) implements Series {
        @Override
        public Value at(int row) {
            Value value = field.at(row);
            return value instanceof Value.Null || !value.isPlain() ? fallback.at(row) : value;
        }
    }

    final class Flags implements Series {
        private final long[] rows;

        Flags(long[] rows) {
            this.rows = rows;
        }

        @Override
        public Value at(int row) {
            return Rows.has(rows, row) ? Value.Bool.TRUE : Value.Bool.FALSE;
        }

        @Override
        public long[] truth(long[] among) {
            return rows;
        }
    }
}
