package dunlin.security;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dunlin.actors.StartedNode;
import dunlin.actors.call.Refusals;
import dunlin.diskann.Revision;
import dunlin.persistence.Chore;
import dunlin.persistence.ClusterFormat;
import dunlin.persistence.jdbc.AccessKeys;
import dunlin.service.Futures;
import dunlin.service.Refusal;
import dunlin.wire.Values;
import dunlin.wire.proto.Wire;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Every key that a node knows: those of its environment, and those in the database. It reads the table again whenever that
 * has changed. The node that changes it also tells the others, so a key ends even on one that has lost the database. Any
 * thread may call.
 */
public final class KeyRing implements AutoCloseable {
    public static final int MAX_KEYS = 10_000;

    private static final Logger LOG = LoggerFactory.getLogger(KeyRing.class);
    private static final Duration TICK = Duration.ofMillis(250);

    /** A node that has not answered by then finds the change with its next look at the table. */
    private static final Duration MOST_WAIT_FOR_NODES = Duration.ofSeconds(1);

    private final Keys environment;
    private final StartedNode node;
    private final AccessKeys table;
    private final Chore looks;

    /** The ids of the keys that have ended since the table was last read. */
    private final Set<String> ended = ConcurrentHashMap.newKeySet();

    private volatile Map<KeyHash, Known> stored = Map.of();
    private long version = -1;

    private record Known(AccessKeys.Row row, Permit permit) {}

    /** It blocks until it has read the table. */
    public KeyRing(Keys environment, StartedNode node) {
        this.environment = environment;
        this.node = node;
        table = node.store().tables().keys();
        if (environment.areSet()) {
            refresh();
        }
        looks = node.store().pools().every(TICK, environment.areSet() ? this::refresh : () -> {});
        node.membership().peers().serve(Wire.Request.KindCase.KEYS_CHANGED, (_, request) -> {
            ended.add(request.getKeysChanged());
            return node.store().tables().later(this::refresh).handle((_, _) -> Values.DONE);
        });
    }

    /** Whether clients must show a key. */
    public boolean isLocked() {
        return environment.areSet();
    }

    /** What a client may do just now. The same key gives the same object for as long as it lasts. */
    public Permit permitOf(@Nullable KeyHash shown) {
        if (!isLocked()) {
            return Permit.ANYBODY;
        } else if (shown == null) {
            return Permit.STRANGER;
        }
        Known known = stored.get(shown);
        boolean holds = known != null
                && !ended.contains(known.row.id())
                && !Revision.isPast(known.row.expiresAt(), System.currentTimeMillis());
        return Objects.requireNonNullElse(
                environment.permitOf(shown), known != null && holds ? known.permit : Permit.STRANGER);
    }

    CompletableFuture<List<StoredKey>> list() {
        return later(() -> table.all().stream().map(StoredKey::of).toList());
    }

    /** Completes once the key works on every node that answers. */
    CompletableFuture<?> add(StoredKey key) {
        return later(() -> {
                    node.membership().formatGate().require(ClusterFormat.V2, "a stored key");
                    if (!isLocked()) {
                        String reason =
                                "this node asks nobody for a key, so one would confine nobody; start the nodes with ";
                        throw new Refusal(Refusal.Kind.STATE_CONFLICT, null, reason + Keys.API_KEY);
                    }
                    return table.add(key.toRow(), MAX_KEYS);
                })
                .thenCompose(added -> switch (added) {
                    case YES -> announce("");
                    case ID_OR_HASH_IS_TAKEN ->
                        throw new Refusal(Refusal.Kind.STATE_CONFLICT, "id", "a key has that id or that hash");
                    case TOO_MANY ->
                        throw Refusals.tooLarge("name", "the cluster is at its limit of " + MAX_KEYS + " keys");
                });
    }

    /** Gives the key's name, if there was one, once it has ended on every node that answers. */
    CompletableFuture<Optional<String>> remove(String id) {
        return later(() -> table.remove(id))
                .thenCompose(name ->
                        name.isEmpty() ? completedFuture(name) : announce(id).thenApply(_ -> name));
    }

    @Override
    public void close() {
        looks.stop();
    }

    private CompletableFuture<Void> announce(String endedId) {
        Wire.Request news = Wire.Request.newBuilder().setKeysChanged(endedId).build();
        return Futures.all(node.membership().view().nodes().stream()
                        .map(other -> node.membership().peers().ask(other.peer(), news))
                        .toList())
                .exceptionally(_ -> null)
                .completeOnTimeout(null, MOST_WAIT_FOR_NODES.toMillis(), TimeUnit.MILLISECONDS);
    }

    private synchronized long refresh() {
        // Only a reading that starts after the news of a key's end is sure to lack that key.
        Set<String> covered = Set.copyOf(ended);
        long latest = table.version();
        if (latest != version) {
            Map<KeyHash, Known> read = new HashMap<>();
            table.all().forEach(row -> know(row).ifPresent(known -> read.put(new KeyHash(row.hash()), known)));
            stored = read;
            version = latest;
        }
        ended.removeAll(covered);
        return latest;
    }

    private Optional<Known> know(AccessKeys.Row row) {
        try {
            return Optional.ofNullable(stored.get(new KeyHash(row.hash())))
                    .filter(known -> known.row.equals(row))
                    .or(() -> Optional.of(new Known(row, StoredKey.of(row).toPermit())));
        } catch (RuntimeException e) {
            LOG.error("Key {} cannot be read, and is refused", row.id(), e);
            return Optional.empty();
        }
    }

    private <T> CompletableFuture<T> later(Supplier<T> work) {
        return Refusals.translating(node.store().tables().later(work));
    }
}
