package dunlin.http;

import dunlin.persistence.SetKey;
import dunlin.service.Limits;
import dunlin.service.Read;
import dunlin.service.SetInfo;
import dunlin.service.VectorService;
import java.util.concurrent.CompletableFuture;

/** Refuses a read of more vectors than a reply can hold, before the service copies them all to the heap. */
record VectorReads(VectorService service, Limits limits, boolean anyCopy) {
    /** No component is written shorter than {@code 0.0,}. */
    private static final long LEAST_BYTES = 4;

    /** Submits a read that returns up to {@code count} vectors, a number that the client gave in {@code field}. */
    <R> CompletableFuture<R> submit(SetKey key, Read<R> read, int count, String field) {
        if (fits(count, limits.dimensions())) {
            return run(key, read);
        }
        return run(key, new Read.Describe()).thenCompose(found -> {
            SetInfo set = found.orElseThrow(Problem::noSuchSet);
            int vectors = Math.min(count, set.size());
            if (!fits(vectors, set.settings().index().dimensions())) {
                throw new Problem(
                        Fault.OVER_LIMIT,
                        field,
                        vectors + " of this set's vectors do not fit in a reply of " + limits.outputBytes() + " bytes");
            }
            return run(key, read);
        });
    }

    private <R> CompletableFuture<R> run(SetKey key, Read<R> read) {
        return anyCopy ? service.readAnyCopy(key, read) : service.submit(key, read);
    }

    private boolean fits(int vectors, int dimensions) {
        return LEAST_BYTES * vectors * dimensions <= limits.outputBytes();
    }
}
