package dunlin.ops.transfer.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dunlin.ops.transfer.value.UsualNames;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/** What one value of a JSON document holds, and where it starts. Its size does not grow with the number of rows. */
final class Outline {
    private static final int MOST_MEMBERS = 200;
    private static final int DEEPEST = 5;

    /** Its key, or empty in an array and at the top. */
    final String name;

    final long offset;
    final JsonToken token;

    /** The first members of an object near the top. */
    final List<Outline> members = new ArrayList<>();

    /** Whether the name is one that vectors go by. */
    final boolean named;

    long count;

    /** Equal for objects with the same keys in the same order. */
    long keysHash;

    /** The count of the first member, and whether all members are arrays with that count. */
    long width;

    boolean rectangular = true;

    /** Whether anything inside it is a vector with a usual name. */
    boolean holdsNamed;

    /** Counts of its members by kind. */
    long fractions;

    long numbers;
    long vectors;
    long rows;

    private long objects;
    private long namedVectors;
    private boolean holdsVector;
    private boolean holdsRows;

    /**
     * Reads the value at the parser's token.
     *
     * @param isVectorName whether a key is one that vectors go by
     */
    Outline(JsonParser parser, String name, Predicate<String> isVectorName, int depth) throws IOException {
        this.name = name;
        offset = parser.currentTokenLocation().getByteOffset();
        token = parser.currentToken();
        named = isVectorName.test(name);
        while (token.isStructStart() && !parser.nextToken().isStructEnd()) {
            count++;
            if (!isObject() && parser.currentToken().isNumeric()) {
                numbers++;
                fractions += parser.hasToken(JsonToken.VALUE_NUMBER_FLOAT) ? 1 : 0;
                rectangular = false;
                continue;
            }
            String key = isObject() ? parser.currentName() : "";
            if (isObject()) {
                keysHash = 1_000_003 * keysHash + key.hashCode();
                parser.nextToken();
            }
            var member = new Outline(parser, key, isVectorName, depth + 1);
            add(member);
            if (isObject() && depth < DEEPEST && members.size() < MOST_MEMBERS) {
                members.add(member);
            }
        }
    }

    boolean isObject() {
        return token == JsonToken.START_OBJECT;
    }

    boolean isArray() {
        return token == JsonToken.START_ARRAY;
    }

    /** A list of numbers, or a string where a vector is expected. */
    boolean isFlatVector() {
        return (isArray() && isMost(numbers)) || (named && token == JsonToken.VALUE_STRING);
    }

    /** Whether most members are vectors. Under a usual name, strings count too. */
    boolean isOfVectors() {
        return isMost(vectors) || (named && isArray() && count > 0 && numbers == 0 && objects == 0 && rows == 0);
    }

    /** Whether most members hold a vector among other things. */
    boolean isOfRows() {
        return isMost(rows);
    }

    boolean isOfObjects() {
        return isMost(objects);
    }

    boolean hasNamedVector() {
        return namedVectors > 0;
    }

    /** Whether all its members are known. */
    boolean isSmall() {
        return members.size() == count;
    }

    Optional<Outline> member(List<String> wanted) {
        int at = UsualNames.find(
                wanted, members.stream().map(member -> member.name).toList());
        return at < 0 ? Optional.empty() : Optional.of(members.get(at));
    }

    private boolean isMost(long some) {
        return 2 * some > count;
    }

    private void add(Outline member) {
        // A model gives a matrix of one row for one text.
        boolean vector = member.isFlatVector() || (member.isArray() && member.count == 1 && member.vectors == 1);
        boolean row = !vector && member.holdsVector && (member.hasNamedVector() || !member.holdsRows);
        width = count == 1 ? member.count : width;
        rectangular &= member.isArray() && member.count == width;
        vectors += vector ? 1 : 0;
        rows += row ? 1 : 0;
        objects += member.isObject() ? 1 : 0;
        namedVectors += member.named && member.isFlatVector() ? 1 : 0;
        holdsVector |= vector || member.holdsVector;
        holdsNamed |= (member.named && (vector || member.holdsVector)) || member.holdsNamed;
        holdsRows |= member.holdsRows || (isArray() && count > 1 && vectors + rows == count);
    }
}
