package dunlin.diskann.filter;

import java.util.Arrays;

/** What an expression is worth in each row of a block, in the cheapest form that its operator could give. */
sealed interface Series {

    Value at(int row);

    /** The rows, among the first {@code count}, whose value is true. Later rows are arbitrary. */
    default long[] truth(int count) {
        return Rows.where(count, row -> at(row).isTrue());
    }

    /** The first {@code count} values as numbers. The caller must not change the array. */
    default double[] numbers(int count) {
        double[] numbers = new double[count];
        Arrays.setAll(numbers, row -> at(row).number());
        return numbers;
    }

    record Constant(Value value) implements Series {
        @Override
        public Value at(int row) {
            return value;
        }

        @Override
        public long[] truth(int count) {
            return value.isTrue() ? Rows.all() : Rows.none();
        }

        @Override
        public double[] numbers(int count) {
            double[] numbers = new double[count];
            Arrays.fill(numbers, value.number());
            return numbers;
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
        public long[] truth(int count) {
            return chunk.where(Value::isTrue);
        }

        @Override
        public double[] numbers(int count) {
            return chunk.numbersByRow(count);
        }
    }

    /** A field in the rows where it is {@linkplain Stored#given given}, and the fallback in the others. */
    record Defaulted(Stored field, Series fallback) implements Series {
        @Override
        public Value at(int row) {
            Value value = field.at(row);
            return value instanceof Value.Null ? fallback.at(row) : value;
        }
    }

    final class Numbers implements Series {
        private final double[] numbers;

        Numbers(double[] numbers) {
            this.numbers = numbers;
        }

        @Override
        public Value at(int row) {
            return new Value.Real(numbers[row]);
        }

        @Override
        public double[] numbers(int count) {
            return numbers;
        }
    }

    final class Flags implements Series {
        private final long[] rows;

        Flags(long[] rows) {
            this.rows = rows;
        }

        @Override
        public Value at(int row) {
            return Rows.has(rows, row) ? Value.Real.TRUE : Value.Real.FALSE;
        }

        @Override
        public long[] truth(int count) {
            return rows;
        }
    }
}
