package dunlin.ops.transfer.redis;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dunlin.ops.transfer.row.TransferFailure;
import java.net.URLDecoder;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The parts of {@code redis://[user:password@]host[:port][/db]}. No message shows the user or the password. */
public final class RedisAddress {
    private static final Pattern ANY_URL = Pattern.compile("(?s)[A-Za-z][A-Za-z0-9+.-]*://.*");

    /** The credentials run to the last @, since people do not encode their passwords. */
    private static final Pattern FORM =
            Pattern.compile("(?is)redis(s?)://(?:(.*)@)?([\\w.-]+|\\[[0-9a-f:.]+])(?::(\\d{1,5}))?(?:/(\\d{1,9})?)?");

    final boolean tls;
    final String host;
    final int port;
    final int database;
    final @Nullable String user;
    final @Nullable String password;

    /** @param otherPassword counts if the URL has none */
    public RedisAddress(String url, @Nullable String otherPassword) {
        Matcher parts = FORM.matcher(url);
        if (!parts.matches() || Integer.parseInt(requireNonNullElse(parts.group(4), "0")) > 65_535) {
            throw new TransferFailure("a URL to import must be like redis://[USER:PASSWORD@]HOST:PORT/DB, or rediss://"
                    + " for TLS; download any other into a pipe, and import -");
        }
        tls = !parts.group(1).isEmpty();
        host = parts.group(3);
        port = Integer.parseInt(requireNonNullElse(parts.group(4), "6379"));
        database = Integer.parseInt(requireNonNullElse(parts.group(5), "0"));
        String[] credentials = requireNonNullElse(parts.group(2), "").split(":", 2);
        // One word alone is the password, as redis-cli reads it, unless the password comes from elsewhere.
        boolean hasUser = credentials.length == 2 || otherPassword != null;
        String secret = credentials.length == 2 ? credentials[1] : hasUser ? "" : credentials[0];
        user = hasUser && !credentials[0].isEmpty() ? decode(credentials[0]) : null;
        password = secret.isEmpty() ? otherPassword : decode(secret);
    }

    public static boolean isUrl(String text) {
        return ANY_URL.matcher(text).matches();
    }

    @Override
    public String toString() {
        return (tls ? "rediss://" : "redis://") + host + ":" + port + "/" + database;
    }

    private static String decode(String text) {
        return URLDecoder.decode(text.replace("+", "%2B").replaceAll("%(?!\\p{XDigit}{2})", "%25"), UTF_8);
    }
}
