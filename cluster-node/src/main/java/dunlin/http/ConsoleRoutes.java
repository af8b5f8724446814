package dunlin.http;

import dunlin.http.message.Fault;
import dunlin.http.message.Problem;
import dunlin.http.message.RequestTarget;
import dunlin.ops.management.Console;
import java.util.List;
import java.util.Optional;
import org.apache.pekko.http.javadsl.model.ContentTypes;
import org.apache.pekko.http.javadsl.model.HttpHeader;
import org.apache.pekko.http.javadsl.model.HttpResponse;
import org.apache.pekko.http.javadsl.model.StatusCodes;
import org.apache.pekko.http.javadsl.model.headers.RawHeader;

/** Serves the console's files. They need no key: the page asks for one, and sends it with its calls of the API. */
final class ConsoleRoutes {
    private static final List<HttpHeader> HEADERS = List.of(
            RawHeader.create(
                    "Content-Security-Policy",
                    "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"),
            RawHeader.create("X-Content-Type-Options", "nosniff"),
            RawHeader.create("Referrer-Policy", "same-origin"),
            RawHeader.create("Cache-Control", "no-cache"));

    private ConsoleRoutes() {}

    /** Empty if the path of a GET is not the console's. */
    static Optional<HttpResponse> find(RequestTarget target) {
        List<String> path = target.segments();
        if (path.size() == 2 && (path.getLast().isEmpty() || path.getLast().equals("console"))) {
            // Relative, so that it holds behind a proxy that adds a prefix.
            return Optional.of(HttpResponse.create()
                    .withStatus(StatusCodes.FOUND)
                    .addHeader(RawHeader.create("Location", "console/")));
        }
        if (path.size() != 3 || !path.get(1).equals("console")) {
            return Optional.empty();
        }
        Console.Asset asset = Console.find(path.getLast())
                .orElseThrow(() -> new Problem(Fault.NO_SUCH_ROUTE, "path", "the console has no such file"));
        return Optional.of(HttpResponse.create()
                .addHeaders(HEADERS)
                .withEntity(ContentTypes.parse(asset.type()), asset.contents().array()));
    }
}
