package dunlin.service;

import java.util.Collection;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** What {@link CompletableFuture} lacks for lists. */
public final class Futures {
    private Futures() {}

    /** Completes once all have, and fails if any did. */
    public static CompletableFuture<Void> all(Collection<? extends CompletableFuture<?>> futures) {
        return CompletableFuture.allOf(futures.toArray(CompletableFuture<?>[]::new));
    }

    /** The same, with their results in order. */
    public static <T> CompletableFuture<List<T>> results(List<CompletableFuture<T>> futures) {
        return all(futures)
                .thenApply(_ -> futures.stream().map(CompletableFuture::join).toList());
    }
}
