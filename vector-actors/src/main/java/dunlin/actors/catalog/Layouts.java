package dunlin.actors.catalog;

import dunlin.actors.call.Retry;
import dunlin.actors.call.Shards;
import dunlin.persistence.SetKey;
import dunlin.persistence.SetSettings;
import dunlin.service.Misrouted;
import dunlin.service.Refusal;
import dunlin.service.Write;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The settings of the partitioned sets that this node's clients have used. An entry may be out of date: the partitions
 * that it names then say that their set is gone. Any thread may call.
 */
public final class Layouts {
    private static final int MOST = 10_000;

    private final Map<SetKey, SetSettings> known = new ConcurrentHashMap<>();
    private final Shards shards;

    public Layouts(Shards shards) {
        this.shards = shards;
    }

    /** Null unless the set is known to be partitioned. */
    @Nullable
    public SetSettings of(SetKey key) {
        return known.isEmpty() ? null : known.get(key);
    }

    public void forget(SetKey key) {
        known.remove(key);
    }

    /** Learns from an operation that went astray. The result completes when it should be sent again. */
    public CompletableFuture<Retry> correct(SetKey key, Misrouted answer, Retry retry) {
        if (known.size() >= MOST) {
            known.clear();
        }
        answer.head().ifPresentOrElse(settings -> known.put(key, settings), () -> known.remove(key));
        if (!retry.failed().isPrompt()) {
            // A partition that missed a change of the expiry takes the set for gone. This has the head tell it again.
            var _ = shards.write(key, new Write.Reap());
        }
        return retry.again(() -> new Refusal(
                Refusal.Kind.UNAVAILABLE, null, "the set's partitions disagree with its settings; try again"));
    }
}
