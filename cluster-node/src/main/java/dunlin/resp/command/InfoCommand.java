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
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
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
        Duration uptime = Duration.between(backend.started(), Instant.now());

        section(
                "Server",
                "redis_version:" + ServerCommands.REDIS_VERSION,
                "dunlin_version:" + backend.version(),
                "redis_mode:standalone",
                "os:" + System.getProperty("os.name") + " " + System.getProperty("os.arch"),
                "process_id:" + ProcessHandle.current().pid(),
                "tcp_port:" + session.port(),
                "uptime_in_seconds:" + uptime.toSeconds(),
                "uptime_in_days:" + uptime.toDays());
        section(
                "Clients",
                "connected_clients:" + clients.connected().size(),
                "maxclients:" + session.limits().connections(),
                "blocked_clients:0");
        section(
                "Memory",
                "used_memory:" + memory.used(),
                "used_memory_human:" + mebibytes(memory.used()),
                "maxmemory:" + memory.budget(),
                "maxmemory_human:" + mebibytes(memory.budget()),
                "maxmemory_policy:noeviction",
                "loaded_sets:" + memory.loadedSets());
        section("Persistence", "loading:0", "aof_enabled:1");
        section(
                "Stats",
                "total_connections_received:" + clients.connectionsReceived(),
                "total_commands_processed:" + clients.commandsProcessed(),
                "rejected_connections:" + clients.connectionsRejected());
        section("Replication", "role:master", "connected_slaves:0");
        section(
                "Modules",
                "module:name=" + ServerCommands.MODULE + ",ver=1,api=1,filters=0,usedby=[],using=[],options=[]");
        section("Cluster", "cluster_enabled:0");
        sizes.ifPresent(this::keyspace);
        return Reply.text(text.toString());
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
