package dunlin.diskann.filter;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dunlin.diskann.Bytes;
import dunlin.diskann.attributes.FieldPath;
import dunlin.diskann.filter.value.Numeric;
import dunlin.diskann.filter.value.Operator;
import dunlin.diskann.filter.value.Text;
import dunlin.diskann.filter.value.Value;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads the tokens of a filter, each on the parser's request, so that a minus is a sign only where a value is due. */
final class Scanner {
    private static final List<Operator> OPERATORS = List.of(Operator.values());

    /** One char for each byte. */
    private final String text;

    private int position;

    Scanner(Bytes text) {
        this.text = new String(text.array(), ISO_8859_1);
    }

    /** Where the next token starts. */
    int position() {
        while (at(position) == ' ' || (at(position) >= '\t' && at(position) <= '\r')) {
            position++;
        }
        return position;
    }

    boolean atEnd() {
        return position() == text.length();
    }

    /** Takes the symbol or word if it comes next. */
    boolean take(String token) {
        boolean found = sees(token);
        if (found) {
            position += token.length();
        }
        return found;
    }

    boolean take(Operator operator) {
        return take(operator.spelling()) || take(operator.alias());
    }

    /** The operator that comes next, without taking it. */
    @Nullable
    Operator peekOperator() {
        for (Operator operator : OPERATORS) {
            if (sees(operator.spelling()) || sees(operator.alias())) {
                return operator;
            }
        }
        return null;
    }

    /** Takes a selector such as {@code .author.name}, if one comes next. */
    @Nullable
    FieldPath field() {
        if (at(position()) != '.') {
            return null;
        }
        List<String> names = new ArrayList<>();
        while (at(position) == '.') {
            int start = ++position;
            while (isLetter(at(position)) || isDigit(at(position)) || at(position) == '_' || at(position) == '-') {
                position++;
            }
            if (position == start) {
                throw FilterException.malformed(position, "expected a field name");
            }
            names.add(text.substring(start, position));
        }
        return new FieldPath(List.copyOf(names));
    }

    /** Takes a number, a string, a boolean or null, if one comes next. */
    @Nullable
    Value scalar() {
        char first = at(position());
        if (first == '"' || first == '\'') {
            return string(first);
        }
        if (isDigit(first) || (first == '-' && isDigit(at(position + 1)))) {
            return number();
        }
        if (take("true")) {
            return Value.Bool.TRUE;
        }
        if (take("false")) {
            return Value.Bool.FALSE;
        }
        return take("null") ? Value.Null.VALUE : null;
    }

    FilterException expected(String what) {
        return FilterException.malformed(
                position(), "expected " + what + (at(position) == '=' ? "; equality is ==" : ""));
    }

    FilterException expectedOperand() {
        String hint = isLetter(at(position())) ? "; a field starts with a dot, and a string has quotes" : "";
        return expected("a field, a number, a string, an array or (" + hint);
    }

    /** Redis keeps every backslash, and filters written for it rely on that. Only the one before a quote goes. */
    private Value string(char quote) {
        int start = position++;
        var bytes = new StringBuilder();
        while (position < text.length()) {
            char next = text.charAt(position++);
            if (next == quote) {
                return Text.of(bytes.toString());
            }
            if (next == '\\' && position < text.length()) {
                next = text.charAt(position++);
                if (next != quote) {
                    bytes.append('\\');
                }
            }
            bytes.append(next);
        }
        throw FilterException.malformed(start, "the string is not closed");
    }

    private Value number() {
        int start = position++;
        skipDigits();
        if (at(position) == '.') {
            position++;
            skipDigits();
        }
        if (at(position) == 'e' || at(position) == 'E') {
            position += at(position + 1) == '+' || at(position + 1) == '-' ? 2 : 1;
            if (!isDigit(at(position))) {
                throw FilterException.malformed(position, "expected the digits of an exponent");
            }
            skipDigits();
        }
        return Numeric.parse(text.substring(start, position));
    }

    private void skipDigits() {
        while (isDigit(at(position))) {
            position++;
        }
    }

    private boolean sees(String token) {
        return text.startsWith(token, position())
                && !(isLetter(token.charAt(0)) && isLetter(at(position + token.length())));
    }

    private char at(int index) {
        return index < text.length() ? text.charAt(index) : '\0';
    }

    private static boolean isDigit(char c) {
        return c >= '0' && c <= '9';
    }

    private static boolean isLetter(char c) {
        return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
    }
}
