package dunlin.http.message;

import dunlin.security.Access;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/**
 * One method on one path.
 *
 * @param name the method and the path, for metrics
 * @param guarded whether its handler reaches nothing but the caller's guard. Any other route refuses a confined key
 * @param template the segments of the path, with a name in braces for those that vary
 * @param parameters the query parameters that it takes
 */
public record Route(
        String name,
        Access needs,
        boolean guarded,
        String method,
        List<String> template,
        List<String> parameters,
        Function<Call, CompletableFuture<Reply>> handler) {

    public static Route of(
            Access needs,
            String method,
            String path,
            Function<Call, CompletableFuture<Reply>> handler,
            String... parameters) {
        return new Route(
                method + " " + path, needs, false, method, List.of(path.split("/", -1)), List.of(parameters), handler);
    }

    public Route asGuarded() {
        return new Route(name, needs, true, method, template, parameters, handler);
    }

    public boolean hasPathOf(RequestTarget target) {
        List<String> segments = target.segments();
        if (segments.size() != template.size()) {
            return false;
        }
        for (int i = 0; i < segments.size(); i++) {
            if (!template.get(i).startsWith("{") && !template.get(i).equals(segments.get(i))) {
                return false;
            }
        }
        return true;
    }

    public boolean writes() {
        return needs.covers(Access.WRITE) && !method.equals("GET");
    }

    /** A DELETE of an element may carry its condition in a body. */
    public boolean takesBody() {
        return !method.equals("GET")
                && !template.getLast().equals("drain")
                && !template.contains("snapshots")
                && (!method.equals("DELETE") || parameters.contains("ifVersion"));
    }
}
