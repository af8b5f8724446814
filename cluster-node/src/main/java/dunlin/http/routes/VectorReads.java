package dunlin.http.routes;

import dunlin.http.message.Fault;
import dunlin.http.message.Problem;
import dunlin.persistence.SetKey;
import dunlin.service.Limits;
import dunlin.service.Read;
import dunlin.service.VectorService;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Refuses a read of more vectors than a reply can hold, before the service copies them all to the heap. */
record VectorReads(VectorService service, Limits limits, boolean anyCopy) {
    /** No component is written shorter than {@code 0.0,}. */
    private static final long LEAST_BYTES = 4;

    /** Fails if the vectors of a set's kind would not fit, for lists of these lengths that the client gave in {@code field}. */
    CompletableFuture<?> check(SetKey key, List<Integer> counts, String field) {
        if (fits(total(counts, Integer.MAX_VALUE), limits.dimensions())) {
            return CompletableFuture.allOf();
        }
        return run(key, new Read.Describe())
                .thenAccept(found -> found.ifPresent(set -> {
                    long vectors = total(counts, set.size());
                    if (!fits(vectors, set.settings().index().dimensions())) {
                        throw new Problem(
                                Fault.OVER_LIMIT,
                                field,
                                vectors + " of this set's vectors do not fit in a reply of " + limits.outputBytes()
                                        + " bytes");
                    }
                }));
    }

    <R> CompletableFuture<R> run(SetKey key, Read<R> read) {
        return anyCopy ? service.readAnyCopy(key, read) : service.submit(key, read);
    }

    private static long total(List<Integer> counts, int size) {
        long total = 0;
        for (int count : counts) {
            total += Math.min(count, size);
        }
        return total;
    }

    private boolean fits(long vectors, int dimensions) {
        return LEAST_BYTES * vectors * dimensions <= limits.outputBytes();
    }
}
