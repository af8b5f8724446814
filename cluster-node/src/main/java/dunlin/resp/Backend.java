package dunlin.resp;

import dunlin.service.Limits;
import dunlin.service.VectorService;
import java.time.Instant;

/** What all the connections of a server share. */
record Backend(VectorService service, Limits limits, String version, Instant started, Clients clients) {}
