package dunlin.ops.transfer.value;

import dunlin.diskann.Bytes;
import dunlin.ops.transfer.row.Misfit;
import dunlin.ops.transfer.row.Quoted;
import java.util.Base64;
import java.util.Optional;

/** Conversions that lose nothing. The JDK's usual ones replace what they cannot convert. */
public final class Utf8 {
    private Utf8() {}

    public static Optional<String> text(Bytes bytes) {
        String text = bytes.toString();
        return Bytes.utf8(text).equals(bytes) ? Optional.of(text) : Optional.empty();
    }

    public static Bytes bytes(String text) {
        Bytes bytes = Bytes.utf8(text);
        if (!bytes.toString().equals(text)) {
            throw new Misfit(Quoted.of(text) + " has half of a surrogate pair, which UTF-8 cannot hold");
        }
        return bytes;
    }

    public static String toBase64(Bytes bytes) {
        return Base64.getEncoder().encodeToString(bytes.array());
    }

    public static Bytes fromBase64(String text) {
        try {
            return Bytes.wrap(Base64.getDecoder().decode(text));
        } catch (IllegalArgumentException _) {
            throw new Misfit(Quoted.of(text) + " is not base64");
        }
    }
}
