package dunlin.migration;

import dunlin.actors.StartedNode;
import dunlin.actors.call.Refusals;
import dunlin.migration.saga.Throttle;
import dunlin.persistence.SetKey;
import dunlin.persistence.StorageException;
import dunlin.service.Refusal;
import dunlin.wire.Results;
import dunlin.wire.Values;
import dunlin.wire.proto.Wire;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/** Answers the sagas, on every node. It also ends one whose saga has ended without telling it. */
final class IncomingMigrations {
    private final StartedNode node;
    private final Throttle throttle = new Throttle();
    private final Map<Integer, IncomingMigration> bySlot = new ConcurrentHashMap<>();

    /** For each slot, the last migration that was settled here. A request for it that comes late starts nothing. */
    private final long[] settled = new long[SetKey.SLOTS];

    private boolean closed;

    IncomingMigrations(StartedNode node) {
        this.node = node;
        node.membership().peers().serve(Wire.Request.KindCase.MOVE_STEP, (_, request) -> onStep(request.getMoveStep()));
    }

    /** Blocks on the database. */
    void settleForgotten() {
        for (IncomingMigration incoming : bySlot.values()) {
            if (node.store()
                    .tables()
                    .moves()
                    .find(incoming.id)
                    .map(move -> move.state().isFinal())
                    .orElse(true)) {
                var _ = settle(incoming.slot, incoming.id);
            }
        }
    }

    /** Returns once nothing is being loaded. */
    void close() {
        synchronized (this) {
            closed = true;
        }
        bySlot.values().stream().map(IncomingMigration::end).toList().forEach(CompletableFuture::join);
    }

    private CompletableFuture<Wire.Reply> onStep(Wire.MoveStep request) {
        return switch (request.getStep()) {
            case CHECK ->
                CompletableFuture.supplyAsync(
                        () -> reply(check(request)), node.store().pools().background());
            case RESERVE, COPY, CATCH_UP, VERIFY -> advance(request);
            case SETTLE -> settle(request.getSlot(), request.getId());
            case UNSPECIFIED, UNRECOGNIZED -> CompletableFuture.completedFuture(Values.ELSEWHERE);
        };
    }

    private Wire.MoveProgress.Builder check(Wire.MoveStep request) {
        try {
            SetsToCopy toCopy = new SourceNode(node, request, new CompletableFuture<>()).survey(true);
            toCopy.requireRoom(node, promisedBesides(request.getSlot()));
            return Wire.MoveProgress.newBuilder().setSets(toCopy.sets().size()).setTotalBytes(toCopy.bytes());
        } catch (Refusal | StorageException e) {
            return Wire.MoveProgress.newBuilder().setRefusal(Results.encodeRefusal(Refusals.of(e)));
        }
    }

    private synchronized CompletableFuture<Wire.Reply> advance(Wire.MoveStep request) {
        int slot = request.getSlot();
        IncomingMigration incoming = bySlot.get(slot);
        if (closed || request.getId() <= settled[slot] || (incoming != null && incoming.id > request.getId())) {
            return CompletableFuture.completedFuture(Values.ELSEWHERE);
        }
        if (incoming == null || incoming.id < request.getId()) {
            var _ = Optional.ofNullable(incoming).map(IncomingMigration::end);
            incoming = new IncomingMigration(node, request, throttle, () -> promisedBesides(slot));
            bySlot.put(slot, incoming);
        }
        throttle.setRate(Math.max(1, request.getBytesPerSecond()));
        return incoming.advance(request.getStep()).thenApply(IncomingMigrations::reply);
    }

    private synchronized CompletableFuture<Wire.Reply> settle(int slot, long id) {
        settled[slot] = Math.max(settled[slot], id);
        Optional<IncomingMigration> incoming =
                Optional.ofNullable(bySlot.get(slot)).filter(found -> found.id <= id);
        return incoming.map(IncomingMigration::end)
                .orElseGet(CompletableFuture::allOf)
                .thenApplyAsync(
                        _ -> {
                            node.migrationTarget().settle(slot);
                            incoming.ifPresent(ended -> bySlot.remove(slot, ended));
                            return Values.DONE;
                        },
                        node.store().pools().background())
                .exceptionally(_ -> Values.ELSEWHERE);
    }

    private long promisedBesides(int slot) {
        return bySlot.values().stream()
                .filter(other -> other.slot != slot)
                .mapToLong(IncomingMigration::promised)
                .sum();
    }

    private static Wire.Reply reply(Wire.MoveProgress.Builder progress) {
        return Wire.Reply.newBuilder().setMoveProgress(progress).build();
    }
}
