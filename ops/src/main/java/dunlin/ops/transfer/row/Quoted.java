package dunlin.ops.transfer.row;

import dunlin.diskann.Bytes;

/** Shows a user's value in a message. */
public final class Quoted {
    private static final int LONGEST = 60;

    private Quoted() {}

    public static String of(Bytes value) {
        return of(value.toString());
    }

    public static String of(String value) {
        return value.codePointCount(0, value.length()) <= LONGEST
                ? '"' + value + '"'
                : '"' + value.substring(0, value.offsetByCodePoints(0, LONGEST)) + "\"...";
    }
}
