package dunlin.diskann.filter;

import dunlin.diskann.filter.Series.Constant;
import dunlin.diskann.filter.Series.Defaulted;
import dunlin.diskann.filter.Series.Flags;
import dunlin.diskann.filter.Series.Stored;
import dunlin.diskann.filter.column.Chunk;
import dunlin.diskann.filter.column.Rows;
import dunlin.diskann.filter.value.Arithmetic;
import dunlin.diskann.filter.value.Numbers;
import dunlin.diskann.filter.value.Numeric;
import dunlin.diskann.filter.value.Operator;
import dunlin.diskann.filter.value.Value;
import dunlin.diskann.memory.Meter;
import java.util.List;

/** Runs an expression on a whole block, one operator at a time, so that walking the tree costs nothing for each row. */
final class BlockEvaluator {
    private final List<Chunk> chunks;
    private final int count;

    /** The rows that may still match. What an operator gives for the others is arbitrary. */
    private final long[] rows;

    /** Takes a chunk for each of {@link Condition.Formula#fields}, the number of rows in use, and those to test. */
    BlockEvaluator(List<Chunk> chunks, int count, long[] candidates) {
        this.chunks = chunks;
        this.count = count;
        rows = Rows.and(candidates, chunks.getFirst().present());
    }

    long[] matches(Expression filter) {
        keepComplete(filter, rows);
        return Rows.isEmpty(rows) ? rows : Rows.retain(rows, evaluate(filter).truth(rows));
    }

    /** Keeps the rows that have every field that the expression needs, whether or not its value decides anything. */
    private void keepComplete(Expression expression, long[] kept) {
        switch (expression) {
            case Expression.Literal _ -> {}
            case Expression.Field field ->
                Rows.retain(kept, stored(field).chunk().present());
            case Expression.Not not -> keepComplete(not.operand(), kept);
            case Expression.Default(Expression.Field field, Expression fallback) -> {
                long[] byFallback = kept.clone();
                keepComplete(fallback, byFallback);
                Rows.retain(kept, Rows.or(stored(field).given(), byFallback));
            }
            case Expression.Chain chain -> chain.operands().forEach(operand -> keepComplete(operand, kept));
        }
    }

    private Series evaluate(Expression expression) {
        return switch (expression) {
            case Expression.Literal literal -> new Constant(literal.value());
            case Expression.Field field -> stored(field);
            case Expression.Not not ->
                new Flags(Rows.not(evaluate(not.operand()).truth(rows)));
            case Expression.Default(Expression.Field field, Expression fallback) ->
                new Defaulted(stored(field), evaluate(fallback));
            case Expression.Chain chain ->
                chain.operators().getFirst() == Operator.POWER ? fromTheRight(chain) : fromTheLeft(chain);
        };
    }

    private Stored stored(Expression.Field field) {
        return new Stored(chunks.get(field.index()));
    }

    private Series fromTheLeft(Expression.Chain chain) {
        List<Operator> operators = chain.operators();
        Series operand = evaluate(chain.operands().getFirst());
        Series result = operand;
        for (int i = 0; i < operators.size(); i++) {
            Operator operator = operators.get(i);
            if (operator == Operator.AND && result instanceof Flags && Rows.isEmpty(result.truth(rows))) {
                break;
            }
            Series next = evaluate(chain.operands().get(i + 1));
            result = i > 0 && operator.chainsAfter(operators.get(i - 1))
                    ? apply(Operator.AND, result, apply(operator, operand, next))
                    : apply(operator, result, next);
            operand = next;
        }
        return result;
    }

    private Series fromTheRight(Expression.Chain chain) {
        Series result = evaluate(chain.operands().getLast());
        for (int i = chain.operators().size() - 1; i >= 0; i--) {
            result = apply(chain.operators().get(i), evaluate(chain.operands().get(i)), result);
        }
        return result;
    }

    private Series apply(Operator operator, Series left, Series right) {
        // A search for a substring or an item reads the values through.
        long read = operator == Operator.IN && right instanceof Stored(Chunk chunk) ? chunk.memoryBytes() : 0;
        Meter.current().work(count + read);
        return switch (operator) {
            case OR -> new Flags(Rows.or(left.truth(rows), right.truth(rows)));
            case AND -> new Flags(Rows.and(left.truth(rows), right.truth(rows)));
            case EQUAL, NOT_EQUAL, LESS, AT_MOST, GREATER, AT_LEAST, IN -> new Flags(compare(operator, left, right));
            case PLUS, MINUS, TIMES, DIVIDE, REMAINDER, POWER -> calculate(operator, left, right);
        };
    }

    private Series calculate(Operator operator, Series left, Series right) {
        if (left instanceof Constant(Value a) && right instanceof Constant(Value b)) {
            return new Constant(Arithmetic.apply(operator, a.number(), b.number()));
        }
        return new Series.Calculated(Arithmetic.apply(operator, left.numbers(count), right.numbers(count)));
    }

    private long[] compare(Operator operator, Series left, Series right) {
        if (left instanceof Constant(Value constant)) {
            if (right instanceof Constant(Value other)) {
                return operator.holds(constant, other) ? rows.clone() : new long[rows.length];
            }
            if (operator != Operator.IN) {
                return compare(operator.mirrored(), right, left);
            }
            if (right instanceof Stored(Chunk chunk)) {
                return chunk.where(rows, value -> value.contains(constant));
            }
        }
        if (right instanceof Constant(Value constant)) {
            if (left instanceof Stored(Chunk chunk)) {
                return chunk.where(operator, constant);
            }
            if (left instanceof Defaulted(Stored field, Series fallback)) {
                long[] given = field.given();
                return Rows.or(
                        Rows.and(given, compare(operator, field, right)),
                        Rows.and(Rows.not(given), compare(operator, fallback, right)));
            }
        }
        // Beside a number, a value of any kind counts only as the number that it stands for.
        if (operator != Operator.IN && (isPlainNumber(left) || isPlainNumber(right))) {
            return compareNumbers(operator, left.numbers(count), right.numbers(count));
        }
        return Rows.where(rows, row -> operator.holds(left.at(row), right.at(row)));
    }

    private long[] compareNumbers(Operator operator, Numbers left, Numbers right) {
        if (left.hasResidues() || right.hasResidues()) {
            return Rows.where(
                    rows,
                    row -> left.nearest(row) == right.nearest(row)
                            ? operator.holds(left.residue(row), right.residue(row))
                            : operator.holds(left.nearest(row), right.nearest(row)));
        }
        long[] found = new long[rows.length];
        for (int row = 0; row < count; row++) {
            found[row >>> 6] |= (operator.holds(left.nearest(row), right.nearest(row)) ? 1L : 0L) << row;
        }
        return found;
    }

    private static boolean isPlainNumber(Series series) {
        return series instanceof Series.Calculated
                || series instanceof Constant(Numeric _)
                || (series instanceof Stored(Chunk chunk) && chunk.holdsOnlyNumbers());
    }
}
