package dunlin.http;

import dunlin.migration.Migrations;
import dunlin.service.Limits;
import dunlin.service.VectorService;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** The table of routes. A test holds {@code openapi.json} to it. */
final class Router {
    private static final String SET = "/v1/sets/{set}";
    private static final String ELEMENTS = SET + "/elements";
    private static final String ELEMENT = ELEMENTS + "/{id}";
    private static final String DRAIN = "/v1/cluster/nodes/{node}/drain";
    private static final String MIGRATIONS = "/v1/cluster/migrations";

    private final List<Route> routes;

    Router(VectorService service, Migrations migrations, Limits limits, String version) {
        routes = table(
                new SetRoutes(service, limits),
                new ElementRoutes(service, limits),
                new SearchRoute(service, limits),
                new ClusterRoutes(service, migrations),
                new MigrationRoutes(migrations),
                new OpenApi(version));
    }

    private static List<Route> table(
            SetRoutes sets,
            ElementRoutes elements,
            SearchRoute search,
            ClusterRoutes cluster,
            MigrationRoutes moves,
            OpenApi openApi) {
        return List.of(
                Route.of("POST", SET + "/search", search::search, "db"),
                Route.of("GET", "/v1/sets", sets::list, "db", "after", "limit"),
                Route.of("PUT", SET, sets::create, "db"),
                Route.of("GET", SET, sets::describe, "db"),
                Route.of("DELETE", SET, sets::drop, "db"),
                Route.of("PUT", ELEMENT, elements::put, "db"),
                Route.of("GET", ELEMENT, elements::get, "db"),
                Route.of("PATCH", ELEMENT, elements::patch, "db"),
                Route.of("DELETE", ELEMENT, elements::remove, "db", "ifVersion"),
                Route.of("POST", ELEMENTS, elements::putAll, "db"),
                Route.of("GET", ELEMENTS, elements::list, "db", "after", "limit"),
                Route.of("POST", SET + "/delete", elements::removeAll, "db"),
                Route.of("GET", "/v1/cluster", _ -> cluster.describe()),
                Route.of("GET", "/v1/cluster/settings", _ -> cluster.settings()),
                Route.of("PATCH", "/v1/cluster/settings", cluster::configure),
                Route.of("POST", DRAIN, call -> cluster.drain(call, true)),
                Route.of("DELETE", DRAIN, call -> cluster.drain(call, false)),
                Route.of("POST", MIGRATIONS, moves::start, "db"),
                Route.of("GET", MIGRATIONS, moves::list, "active", "after", "limit"),
                Route.of("GET", MIGRATIONS + "/{migration}", moves::describe),
                Route.of("DELETE", MIGRATIONS + "/{migration}", moves::cancel),
                Route.of("GET", "/openapi.json", _ -> CompletableFuture.completedFuture(openApi)));
    }

    List<Route> routes() {
        return routes;
    }

    /** Empty if the path has routes, but none for this method. A path without any is a {@link Problem}. */
    Optional<Route> find(String method, RequestTarget target) {
        for (Route route : routes) {
            if (route.method().equals(method) && route.hasPathOf(target)) {
                return Optional.of(route);
            }
        }
        if (methodsOf(target).isEmpty()) {
            throw noRoute(String.join("/", target.segments()));
        }
        return Optional.empty();
    }

    List<String> methodsOf(RequestTarget target) {
        return routes.stream()
                .filter(route -> route.hasPathOf(target))
                .map(Route::method)
                .flatMap(method -> method.equals("GET") ? Stream.of(method, "HEAD") : Stream.of(method))
                .toList();
    }

    private static Problem noRoute(String path) {
        if (path.equals("/v1/search")) {
            return new Problem(
                    Fault.NOT_IMPLEMENTED, "path", "a search of several sets is not supported; search each set");
        }
        return new Problem(
                Fault.NO_SUCH_ROUTE, "path", "no such route; /openapi.json lists them, and a slash in a name is %2F");
    }
}
