package dunlin.http.routes;

import static dunlin.security.Access.ADMIN;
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
import dunlin.security.Permit;
import dunlin.service.FormatInfo;
import dunlin.service.Limits;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** The table of routes. A test holds {@code openapi.json} to it. */
public final class Router {
    private static final String SET = "/v1/sets/{set}";
    private static final String ELEMENTS = SET + "/elements";
    private static final String ELEMENT = ELEMENTS + "/{id}";
    private static final String SNAPSHOT = "/v1/snapshots/{snapshot}";
    private static final String RESTORE = SET + "/restores/{restore}";
    private static final String ALIAS = "/v1/aliases/{alias}";
    private static final String JOB = "/v1/jobs/{job}";
    private static final String KEY = "/v1/keys/{key}";
    private static final String NODE = "/v1/cluster/nodes/{node}";
    private static final String DRAIN = NODE + "/drain";
    private static final String MIGRATIONS = "/v1/cluster/migrations";

    private final List<Route> routes;

    /** The routes of one class, which is made for each call around the service as its caller may use it. */
    private record Resource<R>(BiFunction<ScopedService, Limits, R> create, Limits limits) {
        Function<Call, CompletableFuture<Reply>> by(BiFunction<R, Call, CompletableFuture<Reply>> method) {
            return call -> method.apply(create.apply(call.guard().sets(), limits), call);
        }
    }

    public Router(
            Migrations migrations,
            TroubleWatch troubles,
            Supplier<FormatInfo> format,
            WatchRoutes watch,
            Limits limits,
            ThisNode node) {
        Stream<Route> guarded = Stream.of(onSets(limits), onNamesAndJobs(limits), onAccess(limits, node))
                .flatMap(List::stream)
                .map(Route::asGuarded);
        List<Route> cluster =
                onCluster(new ClusterRoutes(troubles, migrations, format), new MigrationRoutes(migrations), watch);
        routes = Stream.concat(guarded, cluster.stream()).toList();
    }

    private static List<Route> onSets(Limits limits) {
        var sets = new Resource<>(SetRoutes::new, limits);
        var elements = new Resource<>(ElementRoutes::new, limits);
        var reads = new Resource<>(SelectionReads::new, limits);
        var writes = new Resource<>(SelectionWrites::new, limits);
        var search = new Resource<>(SearchRoutes::new, limits);
        var backups = new Resource<>((service, _) -> new BackupRoutes(service), limits);
        return List.of(
                Route.of(READ, "POST", SET + "/search", search.by(SearchRoutes::search), "db"),
                Route.of(READ, "POST", "/v1/search", search.by(SearchRoutes::searchAcross), "db"),
                Route.of(READ, "GET", "/v1/sets", sets.by(SetRoutes::list), "db", "after", "limit"),
                Route.of(WRITE, "PUT", SET, sets.by(SetRoutes::create), "db"),
                Route.of(READ, "GET", SET, sets.by(SetRoutes::describe), "db"),
                Route.of(WRITE, "PATCH", SET, sets.by(SetRoutes::patch), "db"),
                Route.of(WRITE, "DELETE", SET, sets.by(SetRoutes::drop), "db"),
                Route.of(WRITE, "PUT", ELEMENT, elements.by(ElementRoutes::put), "db"),
                Route.of(READ, "GET", ELEMENT, elements.by(ElementRoutes::get), "db"),
                Route.of(READ, "GET", ELEMENT + "/links", elements.by(ElementRoutes::links), "db"),
                Route.of(WRITE, "PATCH", ELEMENT, elements.by(ElementRoutes::patch), "db"),
                Route.of(WRITE, "DELETE", ELEMENT, elements.by(ElementRoutes::remove), "db", "ifVersion"),
                Route.of(WRITE, "POST", ELEMENTS, elements.by(ElementRoutes::putAll), "db"),
                Route.of(READ, "GET", ELEMENTS, elements.by(ElementRoutes::list), "db", "after", "limit"),
                Route.of(READ, "POST", SET + "/count", reads.by(SelectionReads::count), "db"),
                Route.of(READ, "POST", SET + "/get", reads.by(SelectionReads::get), "db"),
                Route.of(READ, "POST", SET + "/facets", reads.by(SelectionReads::facets), "db"),
                Route.of(READ, "GET", SET + "/sample", elements.by(ElementRoutes::sample), "db", "limit"),
                Route.of(WRITE, "POST", SET + "/update", writes.by(SelectionWrites::update), "db"),
                Route.of(WRITE, "POST", SET + "/delete", writes.by(SelectionWrites::remove), "db"),
                Route.of(READ, "POST", SET + "/snapshots", backups.by(BackupRoutes::open), "db"),
                Route.of(READ, "GET", SNAPSHOT + "/parts/{part}", backups.by(BackupRoutes::part)),
                Route.of(READ, "DELETE", SNAPSHOT, backups.by(BackupRoutes::close)),
                Route.of(WRITE, "POST", SET + "/restores", backups.by(BackupRoutes::begin), "db"),
                Route.of(WRITE, "POST", RESTORE + "/parts", backups.by(BackupRoutes::fill), "db"),
                Route.of(WRITE, "POST", RESTORE + "/commit", backups.by(BackupRoutes::commit), "db"),
                Route.of(WRITE, "DELETE", RESTORE, backups.by(BackupRoutes::abandon), "db"));
    }

    private static List<Route> onNamesAndJobs(Limits limits) {
        NameRoutes names = new NameRoutes(limits);
        JobRoutes jobs = new JobRoutes(limits);
        return List.of(
                Route.of(WRITE, "POST", SET + "/rename", names::rename, "db"),
                Route.of(READ, "GET", "/v1/aliases", names::list, "db", "after", "limit"),
                Route.of(WRITE, "PUT", ALIAS, names::put, "db"),
                Route.of(READ, "GET", ALIAS, names::describe, "db"),
                Route.of(WRITE, "DELETE", ALIAS, names::delete, "db"),
                Route.of(WRITE, "POST", SET + "/rebuild", jobs::rebuild, "db"),
                Route.of(WRITE, "POST", SET + "/copy", jobs::copy, "db"),
                Route.of(READ, "GET", "/v1/jobs", jobs::list, "active", "after", "limit"),
                Route.of(READ, "GET", JOB, jobs::describe),
                Route.of(WRITE, "DELETE", JOB, jobs::cancel));
    }

    private static List<Route> onAccess(Limits limits, ThisNode node) {
        var openApi = new OpenApi(node.version());
        KeyRoutes keys = new KeyRoutes(limits);
        return List.of(
                Route.of(ADMIN, "POST", "/v1/keys", keys::create),
                Route.of(ADMIN, "GET", "/v1/keys", keys::list, "hashes"),
                Route.of(ADMIN, "PUT", KEY, keys::restore),
                Route.of(ADMIN, "DELETE", KEY, keys::delete),
                Route.of(READ, "GET", "/v1/access", Router::access),
                Route.of(READ, "GET", "/v1/node", _ -> CompletableFuture.completedFuture(node)),
                Route.of(NONE, "GET", "/openapi.json", _ -> CompletableFuture.completedFuture(openApi)));
    }

    private static List<Route> onCluster(ClusterRoutes cluster, MigrationRoutes moves, WatchRoutes watch) {
        return List.of(
                Route.of(READ, "GET", "/v1/cluster", _ -> cluster.describe()),
                Route.of(READ, "GET", "/v1/cluster/members", _ -> watch.members()),
                Route.of(READ, "GET", "/v1/cluster/stats", _ -> watch.stats()),
                Route.of(READ, "GET", "/v1/cluster/settings", _ -> cluster.settings()),
                Route.of(ADMIN, "PATCH", "/v1/cluster/settings", cluster::configure),
                Route.of(ADMIN, "DELETE", NODE, cluster::forget),
                Route.of(ADMIN, "POST", DRAIN, call -> cluster.drain(call, true)),
                Route.of(ADMIN, "DELETE", DRAIN, call -> cluster.drain(call, false)),
                Route.of(ADMIN, "POST", MIGRATIONS, moves::start, "db"),
                Route.of(READ, "GET", MIGRATIONS, moves::list, "active", "after", "limit"),
                Route.of(READ, "GET", MIGRATIONS + "/{migration}", moves::describe),
                Route.of(ADMIN, "DELETE", MIGRATIONS + "/{migration}", moves::cancel));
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

    /** An admin key's access is given as {@code write}, which is what programs know the environment's key by. */
    private static CompletableFuture<Reply> access(Call call) {
        Permit permit = call.guard().permit();
        return CompletableFuture.completedFuture(out -> {
            out.writeStringField("access", SetRoutes.word(permit.access() == ADMIN ? WRITE : permit.access()));
            out.writeBooleanField("keyed", call.caller().keyed());
            out.writeBooleanField("admin", permit.access() == ADMIN);
            out.writeStringField("name", permit.name().isEmpty() ? null : permit.name());
            out.writeBooleanField("confinedToSets", permit.confinement().names() != null);
            out.writeBooleanField("confinedToElements", permit.confinement().elements() != null);
        });
    }

    public static Problem noRoute() {
        return new Problem(
                Fault.NO_SUCH_ROUTE, "path", "no such route; /openapi.json lists them, and a slash in a name is %2F");
    }
}
