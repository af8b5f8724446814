package dunlin.security;

import dunlin.diskann.Bytes;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/**
 * A pattern of names, as Redis has them: {@code *}, {@code ?}, {@code [a-c]}, {@code [^a]}, and a backslash to take the
 * next byte as it is. A match takes at most the square of the text's length in steps, whatever the pattern.
 */
public final class Glob {
    public static final Glob ANYTHING = new Glob(Bytes.utf8("*"), 0);

    private static final int BYTE_VALUES = 256;

    // The bytes that each place accepts, and the places that have a star before them.
    private final List<BitSet> places = new ArrayList<>();
    private final BitSet stars = new BitSet();

    /** {@code longestText} bounds the memory: a pattern with more places than that matches nothing anyway. */
    public Glob(Bytes pattern, int longestText) {
        ByteBuffer rest = ByteBuffer.wrap(pattern.array());
        while (rest.hasRemaining() && places.size() <= longestText) {
            int next = take(rest);
            if (next == '*') {
                stars.set(places.size());
                continue;
            }
            BitSet accepted = new BitSet(BYTE_VALUES);
            switch (next) {
                case '?' -> accepted.set(0, BYTE_VALUES);
                case '[' -> readClass(rest, accepted);
                default -> accepted.set(next == '\\' && rest.hasRemaining() ? take(rest) : next);
            }
            places.add(accepted);
        }
    }

    private static void readClass(ByteBuffer rest, BitSet accepted) {
        boolean negated = rest.hasRemaining() && rest.get(rest.position()) == '^';
        if (negated) {
            take(rest);
        }
        while (rest.hasRemaining()) {
            int next = take(rest);
            if (next == ']') {
                break;
            }
            if (next == '\\' && rest.hasRemaining()) {
                accepted.set(take(rest));
            } else if (rest.remaining() >= 2 && rest.get(rest.position()) == '-') {
                take(rest);
                int other = take(rest);
                accepted.set(Math.min(next, other), Math.max(next, other) + 1);
            } else {
                accepted.set(next);
            }
        }
        if (negated) {
            accepted.flip(0, BYTE_VALUES);
        }
    }

    private static int take(ByteBuffer rest) {
        return Byte.toUnsignedInt(rest.get());
    }

    public boolean matches(Bytes candidate) {
        byte[] text = candidate.array();
        int place = 0;
        int at = 0;
        // Only the latest star ever needs to take more: whatever an earlier one could take, it can too.
        int starPlace = -1;
        int starEnd = 0;
        while (at < text.length) {
            if (place > starPlace && stars.get(place)) {
                starPlace = place;
                starEnd = at;
            }
            if (place < places.size() && places.get(place).get(Byte.toUnsignedInt(text[at]))) {
                place++;
                at++;
            } else if (starPlace >= 0) {
                place = starPlace;
                at = ++starEnd;
            } else {
                return false;
            }
        }
        return place == places.size();
    }
}
