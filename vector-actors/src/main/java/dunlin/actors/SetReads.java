package dunlin.actors;

import dunlin.persistence.SetKey;
import dunlin.persistence.SetSettings;
import dunlin.service.Misrouted;
import dunlin.service.Read;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;

/** Takes a read to a set's entity or to its partitions, whichever has its elements. Any thread may call. */
record SetReads(Layouts layouts, Partitions partitions, ReadRouter router) {
    <R> CompletableFuture<R> read(SetKey key, Read<R> read, boolean anyCopy) {
        return read(key, read, anyCopy, 0);
    }

    private <R> CompletableFuture<R> read(SetKey key, Read<R> read, boolean anyCopy, int retries) {
        SetSettings layout = layouts.of(key);
        CompletableFuture<R> attempt;
        if (layout == null || Addressing.isForHead(read)) {
            Call<R> call = new Call<>(read);
            router.send(key, call, anyCopy);
            attempt = call.result();
        } else {
            attempt = partitions.read(key, layout, read, anyCopy);
        }
        return attempt.state() == Future.State.SUCCESS
                ? attempt
                : attempt.exceptionallyCompose(failure -> Misrouted.behind(failure)
                        .map(answer -> layouts.correct(key, answer, retries)
                                .thenCompose(_ -> read(key, read, anyCopy, retries + 1)))
                        .orElse(attempt));
    }
}
