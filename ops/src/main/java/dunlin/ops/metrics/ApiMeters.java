package dunlin.ops.metrics;

import dunlin.load.ScopedService;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** What one API counts. Each name that it is given becomes a series, so names must be the program's and never a client's. */
public final class ApiMeters {
    private final String api;
    private final MeterRegistry registry;
    private final ScopedService service;
    private final Map<String, Counter> commands = new ConcurrentHashMap<>();
    private final Map<String, Counter> errors = new ConcurrentHashMap<>();

    ApiMeters(String api, MeterRegistry registry, ScopedService service) {
        this.api = api;
        this.registry = registry;
        this.service = service;
    }

    /** The service, with its operations timed. */
    public ScopedService service() {
        return service;
    }

    public void received(String command) {
        Counter counter = commands.get(command);
        if (counter == null) {
            counter = StorageMeters.counter(
                    registry,
                    "commands",
                    "Commands and HTTP requests that were received.",
                    "api",
                    api,
                    "command",
                    command);
            commands.put(command, counter);
        }
        counter.increment();
    }

    /** The error replies of all codes. */
    public long errors() {
        return (long) errors.values().stream().mapToDouble(Counter::count).sum();
    }

    public void failed(String code) {
        errors.computeIfAbsent(
                        code,
                        _ -> StorageMeters.counter(registry, "errors", "Error replies.", "api", api, "code", code))
                .increment();
    }
}
