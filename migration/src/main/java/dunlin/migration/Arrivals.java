package dunlin.migration;

import dunlin.actors.Refusals;
import dunlin.actors.StartedNode;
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

/** Answers the sagas, on every node. It also ends an arrival whose migration has ended without telling it. */
final class Arrivals {
    private final StartedNode node;
    private final Throttle throttle = new Throttle();
    private final Map<Integer, Arrival> arrivals = new ConcurrentHashMap<>();

    /** For each slot, the last migration that was settled here. A request for it that comes late starts nothing. */
    private final long[] settled = new long[SetKey.SLOTS];

    private boolean closed;

    Arrivals(StartedNode node) {
        this.node = node;
        node.membership().peers().serve(Wire.Request.KindCase.MOVE_STEP, (_, request) -> onStep(request.getMoveStep()));
    }

    /** Blocks on the database. */
    void settleForgotten() {
        for (Arrival arrival : arrivals.values()) {
            if (node.store()
                    .tables()
                    .moves()
                    .find(arrival.id)
                    .map(move -> move.state().isFinal())
                    .orElse(true)) {
                var _ = settle(arrival.slot, arrival.id);
            }
        }
    }

    /** Returns once nothing is being loaded. */
    void close() {
        synchronized (this) {
            closed = true;
        }
        arrivals.values().stream().map(Arrival::end).toList().forEach(CompletableFuture::join);
    }

    private CompletableFuture<Wire.Reply> onStep(Wire.MoveStep request) {
        return switch (request.getStep()) {
            case CHECK -> CompletableFuture.supplyAsync(() -> reply(check(request)), Thread.ofVirtual()::start);
            case RESERVE, COPY, CATCH_UP, VERIFY -> advance(request);
            case SETTLE -> settle(request.getSlot(), request.getId());
            case UNSPECIFIED, UNRECOGNIZED -> CompletableFuture.completedFuture(Values.ELSEWHERE);
        };
    }

    private Wire.MoveProgress.Builder check(Wire.MoveStep request) {
        try {
            Cargo cargo = new Source(node, request, new CompletableFuture<>()).survey(true);
            cargo.requireRoom(node, promisedBesides(request.getSlot()));
            return Wire.MoveProgress.newBuilder().setSets(cargo.sets().size()).setTotalBytes(cargo.bytes());
        } catch (Refusal | StorageException e) {
            return Wire.MoveProgress.newBuilder().setRefusal(Results.encodeRefusal(Refusals.of(e)));
        }
    }

    private synchronized CompletableFuture<Wire.Reply> advance(Wire.MoveStep request) {
        int slot = request.getSlot();
        Arrival arrival = arrivals.get(slot);
        if (closed || request.getId() <= settled[slot] || (arrival != null && arrival.id > request.getId())) {
            return CompletableFuture.completedFuture(Values.ELSEWHERE);
        }
        if (arrival == null || arrival.id < request.getId()) {
            var _ = Optional.ofNullable(arrival).map(Arrival::end);
            arrival = new Arrival(node, request, throttle, () -> promisedBesides(slot));
            arrivals.put(slot, arrival);
        }
        throttle.setRate(Math.max(1, request.getBytesPerSecond()));
        return arrival.advance(request.getStep()).thenApply(Arrivals::reply);
    }

    private synchronized CompletableFuture<Wire.Reply> settle(int slot, long id) {
        settled[slot] = Math.max(settled[slot], id);
        Optional<Arrival> arrival = Optional.ofNullable(arrivals.get(slot)).filter(found -> found.id <= id);
        return arrival.map(Arrival::end)
                .orElseGet(CompletableFuture::allOf)
                .thenApplyAsync(
                        _ -> {
                            node.copies().settle(slot);
                            arrival.ifPresent(ended -> arrivals.remove(slot, ended));
                            return Values.DONE;
                        },
                        Thread.ofVirtual()::start)
                .exceptionally(_ -> Values.ELSEWHERE);
    }

    private long promisedBesides(int slot) {
        return arrivals.values().stream()
                .filter(other -> other.slot != slot)
                .mapToLong(Arrival::promised)
                .sum();
    }

    private static Wire.Reply reply(Wire.MoveProgress.Builder progress) {
        return Wire.Reply.newBuilder().setMoveProgress(progress).build();
    }
}
