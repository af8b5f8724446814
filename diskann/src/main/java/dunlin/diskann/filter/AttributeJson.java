package dunlin.diskann.filter;

import dunlin.diskann.Bytes;

/** Checks on attributes that need no parser. */
public final class AttributeJson {
    private AttributeJson() {}

    /** Whether more than {@code maxDepth} brackets and braces are ever open outside strings. Takes any bytes. */
    public static boolean nestsDeeperThan(Bytes attributes, int maxDepth) {
        if (attributes.length() <= maxDepth) {
            return false;
        }
        int depth = 0;
        boolean inString = false;
        boolean escaped = false;
        for (byte next : attributes.array()) {
            if (inString) {
                inString = escaped || next != '"';
                escaped = !escaped && next == '\\';
            } else if (next == '"') {
                inString = true;
            } else if (next == '[' || next == '{') {
                if (++depth > maxDepth) {
                    return true;
                }
            } else if ((next == ']' || next == '}') && depth > 0) {
                depth--;
            }
        }
        return false;
    }
}
