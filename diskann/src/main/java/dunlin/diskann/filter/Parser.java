package dunlin.diskann.filter;

import dunlin.diskann.attributes.FieldPath;
import dunlin.diskann.filter.value.Array;
import dunlin.diskann.filter.value.Operator;
import dunlin.diskann.filter.value.Value;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Precedence climbing. A run of operators becomes one flat chain, so only real nesting uses the stack. */
final class Parser {
    /** Each field costs a column, that is a pass over the set and memory in proportion to it. */
    static final int MAX_FIELDS = 256;

    private final Scanner scanner;
    private final int maxDepth;
    private final Map<FieldPath, Expression.Field> fields = new LinkedHashMap<>();
    private int depth;

    Parser(Scanner scanner, int maxDepth) {
        this.scanner = scanner;
        this.maxDepth = maxDepth;
        fields.put(FieldPath.DOCUMENT, new Expression.Field(0));
    }

    Expression parse() {
        Expression expression = expression(0);
        if (!scanner.atEnd()) {
            throw scanner.expected("an operator");
        }
        return expression;
    }

    List<FieldPath> fields() {
        return List.copyOf(fields.keySet());
    }

    private Expression expression(int lowestPrecedence) {
        Expression left = operand();
        Operator next = scanner.peekOperator();
        while (next != null && next.precedence() >= lowestPrecedence) {
            int precedence = next.precedence();
            List<Expression> operands = new ArrayList<>(List.of(left));
            List<Operator> operators = new ArrayList<>();
            while (next != null && next.precedence() == precedence && scanner.take(next)) {
                operators.add(next);
                operands.add(expression(precedence + 1));
                next = scanner.peekOperator();
            }
            left = new Expression.Chain(List.copyOf(operands), List.copyOf(operators));
        }
        return left;
    }

    private Expression operand() {
        int start = scanner.position();
        if (scanner.take("(")) {
            enter(start);
            Expression inner = expression(0);
            if (!scanner.take(")")) {
                throw scanner.expected("an operator or )");
            }
            depth--;
            return inner;
        }
        if (scanner.take("not") || scanner.take("!")) {
            return new Expression.Not(nestedOperand(start));
        }
        if (scanner.take("[")) {
            return new Expression.Literal(array());
        }
        FieldPath path = scanner.field();
        if (path != null) {
            Expression.Field field = field(path, start);
            return scanner.take("??") ? new Expression.Default(field, nestedOperand(start)) : field;
        }
        Value value = scanner.scalar();
        if (value == null) {
            throw scanner.expectedOperand();
        }
        return new Expression.Literal(value);
    }

    private Expression nestedOperand(int start) {
        enter(start);
        Expression operand = operand();
        depth--;
        return operand;
    }

    private void enter(int position) {
        if (++depth > maxDepth) {
            throw FilterException.tooLarge(position, "nested deeper than the limit of " + maxDepth);
        }
    }

    private Expression.Field field(FieldPath path, int position) {
        if (fields.size() > MAX_FIELDS && !fields.containsKey(path)) {
            throw FilterException.tooLarge(position, "more than the limit of " + MAX_FIELDS + " different fields");
        }
        return fields.computeIfAbsent(path, _ -> new Expression.Field(fields.size()));
    }

    private Array array() {
        List<Value> items = new ArrayList<>();
        while (!scanner.take("]")) {
            Value item = scanner.scalar();
            if (item == null) {
                throw scanner.expected("a number, a string or ]");
            }
            items.add(item);
            if (scanner.take("]")) {
                break;
            }
            if (!scanner.take(",")) {
                throw scanner.expected("a comma or ]");
            }
        }
        return Array.indexed(items);
    }
}
