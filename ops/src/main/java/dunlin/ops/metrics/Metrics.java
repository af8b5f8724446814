package dunlin.ops.metrics;

import dunlin.actors.StartedNode;
import dunlin.load.ScopedService;
import dunlin.migration.Migrations;
import dunlin.migration.job.SetJobs;
import dunlin.ops.trouble.TroubleWatch;
import dunlin.wire.proto.Wire;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;

/** A node's meters. Any thread may call. */
public final class Metrics {
    private final PrometheusMeterRegistry registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    private final List<Traffic> apis = new CopyOnWriteArrayList<>();
    private final List<ApiMeters> replies = new CopyOnWriteArrayList<>();
    private final long started = System.nanoTime();
    private final SlowLog slow;
    private volatile Optional<TroubleMeters> troubles = Optional.empty();

    /** @param slowQuery the time from which a read is logged; zero for none */
    public Metrics(String version, Duration slowQuery) {
        slow = new SlowLog(slowQuery, registry);
        Gauges gauges = new Gauges(registry);
        gauges.add("version", "Always 1.", () -> 1, "version", version);
        gauges.add("uptime.seconds", "Since the node started.", () -> uptime().toSeconds());
        gauges.watchProcess();
    }

    public void watch(StartedNode node, Migrations migrations, SetJobs jobs, TroubleWatch watch) {
        troubles = Optional.of(new TroubleMeters(registry, watch::diagnose));
        node.store().reportTo(new StorageMeters(registry));
        new Gauges(registry).watch(node, migrations, jobs);
        CapacityMeters.register(registry, node.service().capacity());
    }

    /** The meters of one API. */
    public ApiMeters of(String api, ScopedService service) {
        Traffic traffic = new Traffic(api, registry);
        apis.add(traffic);
        var meters = new ApiMeters(api, registry, new TimedService(api, service, traffic, slow));
        replies.add(meters);
        return meters;
    }

    /** In Prometheus's text format. */
    public synchronized String scrape() {
        troubles.ifPresent(TroubleMeters::update);
        return registry.scrape();
    }

    Wire.Traffic traffic() {
        return Wire.Traffic.newBuilder()
                .setUptimeMillis(uptime().toMillis())
                .setSearch(Traffic.sum(apis, Traffic.Kind.SEARCH))
                .setRead(Traffic.sum(apis, Traffic.Kind.READ))
                .setWrite(Traffic.sum(apis, Traffic.Kind.WRITE))
                .setErrors(replies.stream().mapToLong(ApiMeters::errors).sum())
                .build();
    }

    private Duration uptime() {
        return Duration.ofNanos(System.nanoTime() - started);
    }
}
