package dunlin.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dunlin.http.message.Call;
import dunlin.http.message.Fault;
import dunlin.http.message.Problem;
import dunlin.http.message.Route;
import dunlin.security.Access;
import dunlin.security.Guards;
import dunlin.security.KeyHash;
import dunlin.security.Permit;
import java.net.InetSocketAddress;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.pekko.http.javadsl.model.HttpHeader;
import org.apache.pekko.http.javadsl.model.HttpRequest;

/**
 * Decides what a request may do. With keys, that is what its key allows. Without any it is everything, so the requests
 * that a web page of another site can have a browser send are refused.
 *
 * @param address the one that the server listens on
 */
record Doorkeeper(Guards guards, InetSocketAddress address) {
    private static final Pattern BEARER = Pattern.compile("(?i)Bearer +(\\S+) *");

    /** Hosts that no other site's DNS can point here: an address, a name with no domain, and those under localhost. */
    private static final Pattern LOCAL_HOST = Pattern.compile("(?i)[^.]*|[\\d.]+|\\[.*]|(.*\\.)?localhost\\.?");

    Call.Caller callerOf(HttpRequest request) {
        if (!guards.isLocked()) {
            checkSite(request);
        }
        Matcher bearer = BEARER.matcher(header(request, "Authorization").orElse(""));
        KeyHash shown = bearer.matches() ? KeyHash.of(bearer.group(1).getBytes(ISO_8859_1)) : null;
        return new Call.Caller(guards.guardOf(guards.permitOf(shown)), guards.isLocked());
    }

    static void admit(Route route, Permit permit) {
        require(route.needs(), permit);
        if (permit.isConfined() && !route.guarded()) {
            throw new Problem(Fault.FORBIDDEN, "Authorization", "this key is confined, and may only use its sets");
        }
    }

    static void require(Access needed, Permit permit) {
        Access granted = permit.access();
        if (granted == Access.NONE && needed != Access.NONE) {
            throw new Problem(Fault.UNAUTHORIZED, "Authorization", "must be Bearer and one of the node's keys");
        }
        if (!granted.covers(needed)) {
            throw new Problem(
                    Fault.FORBIDDEN,
                    "Authorization",
                    granted == Access.READ ? "this key may only read" : "this needs an admin key");
        }
    }

    private void checkSite(HttpRequest request) {
        String host = header(request, "Host").orElse("");
        String name = host.replaceFirst(":\\d*$", "");
        // A page whose own name has been pointed at loopback is, to the browser, of the same origin.
        if (address.getAddress().isLoopbackAddress()
                && !LOCAL_HOST.matcher(name).matches()
                && !name.equalsIgnoreCase(address.getHostString())) {
            throw new Problem(
                    Fault.CROSS_ORIGIN, "Host", "a local node without a key answers only to localhost or its address");
        }
        boolean foreign = header(request, "Origin")
                .filter(origin -> !origin.replaceFirst("^https?://", "").equalsIgnoreCase(host))
                .isPresent();
        // Behind a proxy that rewrites Host, the browser's own word decides.
        if (foreign && !header(request, "Sec-Fetch-Site").equals(Optional.of("same-origin"))) {
            throw new Problem(Fault.CROSS_ORIGIN, "Origin", "a node without a key takes no requests from other sites");
        }
    }

    private static Optional<String> header(HttpRequest request, String name) {
        return request.getHeader(name).map(HttpHeader::value);
    }
}
