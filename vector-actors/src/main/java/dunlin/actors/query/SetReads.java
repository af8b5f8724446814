package dunlin.actors.query;

import dunlin.actors.call.Call;
import dunlin.actors.call.Retry;
import dunlin.actors.call.Shards;
import dunlin.actors.catalog.Addressing;
import dunlin.actors.catalog.Layouts;
import dunlin.persistence.SetKey;
import dunlin.persistence.SetSettings;
import dunlin.service.Misrouted;
import dunlin.service.Read;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;

/** Takes a read to a set's own shard or to its partitions, whichever has its elements. Any thread may call. */
public record SetReads(Layouts layouts, Partitions partitions, Shards shards, Retry firstTry) {
    public <R> CompletableFuture<R> read(SetKey key, Read<R> read, boolean anyCopy) {
        return read(key, read, anyCopy, firstTry);
    }

    private <R> CompletableFuture<R> read(SetKey key, Read<R> read, boolean anyCopy, Retry retry) {
        SetSettings layout = layouts.of(key);
        CompletableFuture<R> attempt;
        if (layout == null || Addressing.isForHead(read)) {
            Call<R> call = new Call<>(read);
            shards.read(key, call, anyCopy);
            attempt = call.result();
        } else {
            attempt = partitions.read(key, layout, read, anyCopy);
        }
        return attempt.state() == Future.State.SUCCESS
                ? attempt
                : attempt.exceptionallyCompose(failure -> Misrouted.behind(failure)
                        .map(answer ->
                                layouts.correct(key, answer, retry).thenCompose(next -> read(key, read, anyCopy, next)))
                        .orElse(attempt));
    }
}
