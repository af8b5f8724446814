package dunlin.actors;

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
final class Layouts {
    private static final int MOST = 10_000;

    /** A set that is replaced takes this many: at an old partition, and at the new head. */
    private static final int PROMPT_RETRIES = 2;

    private static final int MOST_RETRIES = 500;

    private final Map<SetKey, SetSettings> known = new ConcurrentHashMap<>();
    private final Batcher batcher;

    Layouts(Batcher batcher) {
        this.batcher = batcher;
    }

    /** Null unless the set is known to be partitioned. */
    @Nullable
    SetSettings of(SetKey key) {
        return known.isEmpty() ? null : known.get(key);
    }

    void forget(SetKey key) {
        known.remove(key);
    }

    /**
     * Learns from an operation that went astray. The result completes when it should be sent again.
     *
     * @param retries that the operation has had
     */
    CompletableFuture<?> correct(SetKey key, Misrouted answer, int retries) {
        if (known.size() >= MOST) {
            known.clear();
        }
        answer.head().ifPresentOrElse(settings -> known.put(key, settings), () -> known.remove(key));
        if (retries <= PROMPT_RETRIES) {
            return CompletableFuture.allOf();
        }
        if (retries > MOST_RETRIES) {
            return CompletableFuture.failedFuture(new Refusal(
                    Refusal.Kind.UNAVAILABLE, null, "the set's partitions disagree with its settings; try again"));
        }
        // A partition that missed a change of the expiry takes the set for gone. This has the head tell it again.
        var _ = batcher.submit(key, new Write.Reap());
        return CompletableFuture.runAsync(() -> {}, Forwarder.AFTER_A_MOMENT);
    }
}
