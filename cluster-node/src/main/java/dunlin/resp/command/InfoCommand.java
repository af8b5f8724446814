package dunlin.resp.command;

import dunlin.persistence.SetKey;
import dunlin.persistence.jdbc.Catalog;
import dunlin.resp.protocol.Reply;
import dunlin.resp.protocol.Request;
import dunlin.resp.session.Backend;
import dunlin.resp.session.Clients;
import dunlin.resp.session.Session;
import dunlin.service.Futures;
import dunlin.service.VectorService;
import java.lang.foreign.ValueLayout;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * INFO: the fields of Redis's that mean something here, under its names and in its sections. Some clients send it before
 * any other command, so it leaves the keyspace out if the database does not give the counts.
 */
final class InfoCommand {
    private static final int COUNT_SECONDS = 5;

    private final Set<String> wanted;
    private final StringBuilder text = new StringBuilder();

    private InfoCommand(Set<String> wanted) {
        this.wanted = wanted;
    }

    static Action parse(Request request, Session session) {
        InfoCommand info = new InfoCommand(
                IntStream.range(1, request.size()).mapToObj(request::keyword).collect(Collectors.toSet()));
        if (!info.includes("Keyspace")) {
            return Action.answer(info.render(session, session.guard().sets().memory(), Optional.empty()));
        }
        return Action.alone(sets -> {
            List<CompletableFuture<Catalog.Count>> counts = IntStream.range(0, SetKey.DATABASES)
                    .mapToObj(sets.guard().sets()::count)
                    .toList();
            return Futures.results(counts)
                    .thenApply(Optional::of)
                    .exceptionally(_ -> Optional.empty())
                    .completeOnTimeout(Optional.empty(), COUNT_SECONDS, TimeUnit.SECONDS)
                    .thenApplyAsync(sizes -> info.render(session, sets.service().memory(), sizes), session.thread());
        });
    }

    private boolean includes(String section) {
        return wanted.isEmpty()
                || Stream.of(section.toUpperCase(Locale.ROOT), "ALL", "DEFAULT", "EVERYTHING")
                        .anyMatch(wanted::contains);
    }

    private Reply render(Session session, VectorService.MemoryUse memory, Optional<List<Catalog.Count>> sizes) {
        Backend backend = session.backend();
        Clients clients = backend.clients();
        // They would tell a confined key about other tenants' data.
        boolean withProcess = (includes("Memory") || includes("CPU"))
                && !session.guard().permit().isConfined();
        Optional<ProcessFigures> process = withProcess ? ProcessFigures.read() : Optional.empty();

        server(session);
        section(
                "Clients",
                "connected_clients:" + clients.connected().size(),
                "maxclients:" + session.limits().connections(),
                "cluster_connections:0",
                "blocked_clients:0",
                "tracking_clients:0",
                "pubsub_clients:0");
        if (includes("Memory")) {
            memory(memory, process);
        }
        section(
                "Persistence",
                "loading:0",
                "async_loading:0",
                "rdb_changes_since_last_save:0",
                "rdb_bgsave_in_progress:0",
                "aof_enabled:1",
                "aof_rewrite_in_progress:0",
                "aof_rewrite_scheduled:0");
        section(
                "Stats",
                "total_connections_received:" + clients.connectionsReceived(),
                "total_commands_processed:" + clients.commandsProcessed(),
                "instantaneous_ops_per_sec:" + clients.recentRate(),
                "rejected_connections:" + clients.connectionsRejected(),
                "evicted_keys:0",
                "pubsub_channels:0",
                "pubsub_patterns:0",
                "total_error_replies:" + backend.meters().errors());
        section(
                "Replication",
                "role:master",
                "connected_slaves:0",
                "master_failover_state:no-failover",
                "master_replid:" + ProcessFigures.RUN_ID,
                "master_repl_offset:0");
        process.ifPresent(figures -> section(
                "CPU",
                String.format(Locale.ROOT, "used_cpu_sys:%f", figures.systemSeconds()),
                String.format(Locale.ROOT, "used_cpu_user:%f", figures.userSeconds())));
        section(
                "Modules",
                "module:name=" + ServerCommands.MODULE + ",ver=1,api=1,filters=0,usedby=[],using=[],options=[]");
        section("Cluster", "cluster_enabled:0");
        sizes.ifPresent(this::keyspace);
        return Reply.text(text.toString());
    }

    private void server(Session session) {
        Instant now = Instant.now();
        Duration uptime = Duration.between(session.backend().started(), now);
        section(
                "Server",
                "redis_version:" + ServerCommands.REDIS_VERSION,
                "dunlin_version:" + session.backend().version(),
                "redis_git_sha1:00000000",
                "redis_git_dirty:0",
                "redis_mode:standalone",
                "os:" + System.getProperty("os.name") + " " + System.getProperty("os.arch"),
                "arch_bits:" + Byte.SIZE * ValueLayout.ADDRESS.byteSize(),
                "process_id:" + ProcessHandle.current().pid(),
                "run_id:" + ProcessFigures.RUN_ID,
                "tcp_port:" + session.port(),
                "server_time_usec:" + ChronoUnit.MICROS.between(Instant.EPOCH, now),
                "uptime_in_seconds:" + uptime.toSeconds(),
                "uptime_in_days:" + uptime.toDays(),
                "config_file:");
    }

    private void memory(VectorService.MemoryUse memory, Optional<ProcessFigures> process) {
        Map<String, Long> sizes = new LinkedHashMap<>();
        sizes.put("used_memory", memory.used());
        process.ifPresent(figures -> {
            sizes.put("used_memory_rss", figures.resident());
            sizes.put("used_memory_peak", figures.peakResident());
        });
        sizes.put("total_system_memory", ProcessFigures.systemMemory());
        sizes.put("maxmemory", memory.budget());
        List<String> fields = new ArrayList<>();
        sizes.forEach((name, bytes) -> fields.addAll(List.of(name + ":" + bytes, name + "_human:" + mebibytes(bytes))));
        fields.addAll(List.of("maxmemory_policy:noeviction", "loaded_sets:" + memory.loadedSets()));
        section("Memory", fields.toArray(String[]::new));
    }

    private void keyspace(List<Catalog.Count> sizes) {
        section(
                "Keyspace",
                IntStream.range(0, sizes.size())
                        .filter(database -> sizes.get(database).sets() > 0)
                        .mapToObj(database ->
                                "db" + database + ":keys=" + sizes.get(database).sets() + ",expires="
                                        + sizes.get(database).expiring() + ",avg_ttl="
                                        + sizes.get(database).meanMillisToLive() + ",subexpiry=0")
                        .toArray(String[]::new));
    }

    private void section(String title, String... fields) {
        if (includes(title)) {
            text.append(text.isEmpty() ? "# " : "\r\n# ").append(title).append("\r\n");
            for (String field : fields) {
                text.append(field).append("\r\n");
            }
        }
    }

    private static String mebibytes(long bytes) {
        return String.format(Locale.ROOT, "%.2fM", bytes / (double) (1 << 20));
    }
}
