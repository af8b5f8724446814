package dunlin.http.routes;

import static dunlin.security.Access.NONE;
import static dunlin.security.Access.READ;
import static dunlin.security.Access.WRITE;

import dunlin.http.message.Call;
import dunlin.http.message.Fault;
import dunlin.http.message.Problem;
import dunlin.http.message.Reply;
import dunlin.http.message.RequestTarget;
import dunlin.http.message.Route;
import dunlin.load.ScopedService;
import dunlin.migration.Migrations;
import dunlin.ops.trouble.TroubleWatch;
import dunlin.service.FormatInfo;
import dunlin.service.Limits;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** The table of routes. A test holds {@code openapi.json} to it. */
public final class Router {
    private static final String SET = "/v1/sets/{set}";
    private static final String ELEMENTS = SET + "/elements";
    private static final String ELEMENT = ELEMENTS + "/{id}";
    private static final String SNAPSHOT = "/v1/snapshots/{snapshot}";
    private static final String RESTORE = SET + "/restores/{restore}";
    private static final String NODE = "/v1/cluster/nodes/{node}";
    private static final String DRAIN = NODE + "/drain";
    private static final String MIGRATIONS = "/v1/cluster/migrations";

    private final List<Route> routes;

    public Router(
            ScopedService service,
            Migrations migrations,
            TroubleWatch troubles,
            Supplier<FormatInfo> format,
            WatchRoutes watch,
            Limits limits,
            String version) {
        routes = table(
                new SetRoutes(service, limits),
                new ElementRoutes(service, limits),
                new SelectionReads(service, limits),
                new SelectionWrites(service, limits),
                new SearchRoutes(service, limits),
                new BackupRoutes(service),
                new ClusterRoutes(troubles, migrations, format),
                new MigrationRoutes(migrations),
                watch,
                new OpenApi(version));
    }

    private static List<Route> table(
            SetRoutes sets,
            ElementRoutes elements,
            SelectionReads reads,
            SelectionWrites writes,
            SearchRoutes search,
            BackupRoutes backups,
            ClusterRoutes cluster,
            MigrationRoutes moves,
            WatchRoutes watch,
            OpenApi openApi) {
        return List.of(
                Route.of(READ, "POST", SET + "/search", search::search, "db"),
                Route.of(READ, "POST", "/v1/search", search::searchAcross, "db"),
                Route.of(READ, "GET", "/v1/sets", sets::list, "db", "after", "limit"),
                Route.of(WRITE, "PUT", SET, sets::create, "db"),
                Route.of(READ, "GET", SET, sets::describe, "db"),
                Route.of(WRITE, "DELETE", SET, sets::drop, "db"),
                Route.of(WRITE, "PUT", ELEMENT, elements::put, "db"),
                Route.of(READ, "GET", ELEMENT, elements::get, "db"),
                Route.of(READ, "GET", ELEMENT + "/links", elements::links, "db"),
                Route.of(WRITE, "PATCH", ELEMENT, elements::patch, "db"),
                Route.of(WRITE, "DELETE", ELEMENT, elements::remove, "db", "ifVersion"),
                Route.of(WRITE, "POST", ELEMENTS, elements::putAll, "db"),
                Route.of(READ, "GET", ELEMENTS, elements::list, "db", "after", "limit"),
                Route.of(READ, "POST", SET + "/count", reads::count, "db"),
                Route.of(READ, "POST", SET + "/get", reads::get, "db"),
                Route.of(READ, "POST", SET + "/facets", reads::facets, "db"),
                Route.of(WRITE, "POST", SET + "/update", writes::update, "db"),
                Route.of(WRITE, "POST", SET + "/delete", writes::remove, "db"),
                Route.of(READ, "POST", SET + "/snapshots", backups::open, "db"),
                Route.of(READ, "GET", SNAPSHOT + "/parts/{part}", backups::part),
                Route.of(READ, "DELETE", SNAPSHOT, backups::close),
                Route.of(WRITE, "POST", SET + "/restores", backups::begin, "db"),
                Route.of(WRITE, "POST", RESTORE + "/parts", backups::fill, "db"),
                Route.of(WRITE, "POST", RESTORE + "/commit", backups::commit, "db"),
                Route.of(WRITE, "DELETE", RESTORE, backups::abandon, "db"),
                Route.of(READ, "GET", "/v1/cluster", _ -> cluster.describe()),
                Route.of(READ, "GET", "/v1/cluster/members", _ -> watch.members()),
                Route.of(READ, "GET", "/v1/cluster/stats", _ -> watch.stats()),
                Route.of(READ, "GET", "/v1/cluster/settings", _ -> cluster.settings()),
                Route.of(WRITE, "PATCH", "/v1/cluster/settings", cluster::configure),
                Route.of(WRITE, "DELETE", NODE, cluster::forget),
                Route.of(WRITE, "POST", DRAIN, call -> cluster.drain(call, true)),
                Route.of(WRITE, "DELETE", DRAIN, call -> cluster.drain(call, false)),
                Route.of(WRITE, "POST", MIGRATIONS, moves::start, "db"),
                Route.of(READ, "GET", MIGRATIONS, moves::list, "active", "after", "limit"),
                Route.of(READ, "GET", MIGRATIONS + "/{migration}", moves::describe),
                Route.of(WRITE, "DELETE", MIGRATIONS + "/{migration}", moves::cancel),
                Route.of(READ, "GET", "/v1/access", Router::access),
                Route.of(NONE, "GET", "/openapi.json", _ -> CompletableFuture.completedFuture(openApi)));
    }

    List<Route> routes() {
        return routes;
    }

    public Optional<Route> find(String method, RequestTarget target) {
        for (Route route : routes) {
            if (route.method().equals(method) && route.hasPathOf(target)) {
                return Optional.of(route);
            }
        }
        return Optional.empty();
    }

    public List<String> methodsOf(RequestTarget target) {
        return routes.stream()
                .filter(route -> route.hasPathOf(target))
                .map(Route::method)
                .flatMap(method -> method.equals("GET") ? Stream.of(method, "HEAD") : Stream.of(method))
                .toList();
    }

    private static CompletableFuture<Reply> access(Call call) {
        return CompletableFuture.completedFuture(out -> {
            out.writeStringField("access", SetRoutes.word(call.caller().access()));
            out.writeBooleanField("keyed", call.caller().keyed());
        });
    }

    public static Problem noRoute() {
        return new Problem(
                Fault.NO_SUCH_ROUTE, "path", "no such route; /openapi.json lists them, and a slash in a name is %2F");
    }
}
