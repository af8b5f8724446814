package dunlin.http;

import dunlin.http.message.Fault;
import dunlin.http.message.Problem;
import dunlin.ops.metrics.ApiMeters;
import java.util.Optional;
import org.apache.pekko.event.LoggingAdapter;
import org.apache.pekko.http.ParsingErrorHandler;
import org.apache.pekko.http.javadsl.model.HttpResponse;
import org.apache.pekko.http.scaladsl.model.ErrorInfo;
import org.apache.pekko.http.scaladsl.model.StatusCode;
import org.apache.pekko.http.scaladsl.settings.ServerSettings;

/** Answers what Pekko cannot parse as HTTP with a problem document. {@code server.conf} names this class. */
final class MalformedRequests extends ParsingErrorHandler {
    /** Static, because Pekko makes the handler by reflection and gives it nothing of the node's. */
    private static volatile Optional<ApiMeters> meters = Optional.empty();

    static void countIn(ApiMeters http) {
        meters = Optional.of(http);
    }

    @Override
    public HttpResponse handle(StatusCode status, ErrorInfo error, LoggingAdapter log, ServerSettings settings) {
        meters.ifPresent(http -> http.failed(Fault.MALFORMED_REQUEST.code()));
        String reason = error.summary().isEmpty() ? status.defaultMessage() : error.summary();
        if (reason.startsWith("Illegal request-target")) {
            return new Problem(Fault.MALFORMED_REQUEST, "path", "keys and names must be percent-encoded. " + reason)
                    .toResponse(status);
        }
        String header = error.errorHeaderName();
        return new Problem(Fault.MALFORMED_REQUEST, header.isEmpty() ? null : header, reason).toResponse(status);
    }
}
