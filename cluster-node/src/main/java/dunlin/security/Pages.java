package dunlin.security;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Fills a page of a listing from which a key sees only some items. */
final class Pages {
    private Pages() {}

    /**
     * The first items that match, from after a position.
     *
     * @param next gives some items from after a position, and none at the end
     */
    static <P extends @Nullable Object, T> CompletableFuture<List<T>> matching(
            P after,
            int limit,
            Function<P, CompletableFuture<List<T>>> next,
            Function<T, P> positionOf,
            Predicate<T> wanted) {
        List<T> found = new ArrayList<>();
        return fill(found, after, limit, next, positionOf, wanted).thenApply(_ -> found);
    }

    private static <P extends @Nullable Object, T> CompletableFuture<Void> fill(
            List<T> found,
            P after,
            int limit,
            Function<P, CompletableFuture<List<T>>> next,
            Function<T, P> positionOf,
            Predicate<T> wanted) {
        // Matching many names takes too long for a thread of the service's.
        return next.apply(after).thenComposeAsync(items -> {
            items.stream().filter(wanted).limit((long) limit - found.size()).forEach(found::add);
            return items.isEmpty() || found.size() == limit
                    ? CompletableFuture.allOf()
                    : fill(found, positionOf.apply(items.getLast()), limit, next, positionOf, wanted);
        });
    }
}
