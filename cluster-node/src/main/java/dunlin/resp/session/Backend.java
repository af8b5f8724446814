package dunlin.resp.session;

import dunlin.ops.metrics.ApiMeters;
import dunlin.security.Keys;
import dunlin.service.Limits;
import dunlin.service.VectorService;
import java.time.Instant;

/** What all the connections of a server share. */
public record Backend(Keys keys, ApiMeters meters, Limits limits, String version, Instant started, Clients clients) {
    VectorService service() {
        return meters.service();
    }
}
