package dunlin.security;

import org.jspecify.annotations.Nullable;

/**
 * What stands between clients and an API.
 *
 * @param tls null for none
 */
public record Gate(Keys keys, @Nullable Tls tls) {
    /** The scheme of a URL, given the one without TLS. */
    public String scheme(String plain) {
        return tls == null ? plain : plain + "s";
    }
}
