package dunlin.resp.session;

import dunlin.load.Capacity;
import dunlin.ops.metrics.ApiMeters;
import dunlin.security.Guards;
import dunlin.service.Limits;
import java.time.Instant;
import java.util.concurrent.Executor;

/**
 * What all the connections of a server share.
 *
 * @param replies gives each long reply a thread that may block
 */
public record Backend(
        Guards guards,
        ApiMeters meters,
        Limits limits,
        String version,
        Instant started,
        Clients clients,
        Executor replies) {

    public Capacity capacity() {
        return guards.capacity();
    }
}
