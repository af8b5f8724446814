package dunlin.diskann.filter;

import dunlin.diskann.filter.value.Operator;
import dunlin.diskann.filter.value.Value;
import java.util.List;

/** The syntax tree of a filter. It is only as deep as the filter nests, so it is safe to walk by recursion. */
sealed interface Expression {

    record Literal(Value value) implements Expression {}

    /** Refers to one of {@link Condition.Formula#fields}. */
    record Field(int index) implements Expression {}

    /** {@code field ?? fallback}. */
    record Default(Field field, Expression fallback) implements Expression {}

    record Not(Expression operand) implements Expression {}

    /** A run of operands with operators of one precedence between them. */
    record Chain(List<Expression> operands, List<Operator> operators) implements Expression {}
}
