package dunlin.http;

import dunlin.http.message.Fault;
import dunlin.http.message.Problem;
import org.apache.pekko.http.javadsl.model.HttpHeader;
import org.apache.pekko.http.javadsl.model.HttpMethods;
import org.apache.pekko.http.javadsl.model.HttpRequest;

/** Refuses the headers that it would be wrong to ignore. Any Content-Type is otherwise taken to mean JSON. */
final class HeaderRules {
    private HeaderRules() {}

    static void check(HttpRequest request) {
        if (request.method().equals(HttpMethods.GET)) {
            return;
        }
        for (HttpHeader header : request.getHeaders()) {
            switch (header.lowercaseName()) {
                case "content-encoding" -> checkEncoding(header);
                case "origin" -> checkBrowserRequest(request);
                case "if-match", "if-none-match" ->
                    throw new Problem(Fault.UNSUPPORTED, header.name(), "not supported; use ifVersion");
                default -> {}
            }
        }
    }

    private static void checkEncoding(HttpHeader header) {
        if (!header.value().equalsIgnoreCase("identity")) {
            throw new Problem(Fault.UNSUPPORTED_ENCODING, header.name(), "send the body uncompressed");
        }
    }

    /** Any web page can have a browser post a form or plain text to this port. It cannot have it post JSON. */
    private static void checkBrowserRequest(HttpRequest request) {
        if (request.method().equals(HttpMethods.POST)
                && !request.entity().getContentType().mediaType().subType().equals("json")) {
            throw new Problem(Fault.CROSS_ORIGIN, "Content-Type", "must be application/json in a POST from a browser");
        }
    }
}
