package dunlin.actors.routing;

import dunlin.cluster.Peer;
import dunlin.cluster.placement.SlotLocator;
import dunlin.wire.Results;
import dunlin.wire.proto.Wire;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The other nodes, as far as routing sees them. Every question waits until the test answers it. */
final class FakeCluster implements SlotLocator {
    static final Peer FIRST = new Peer(1, "first");
    static final Peer SECOND = new Peer(2, "second");

    final Deque<Question> asked = new ArrayDeque<>();

    private @Nullable Peer owner = FIRST;
    private CompletableFuture<Boolean> lookup = new CompletableFuture<>();

    record Question(Peer node, Wire.Request request, CompletableFuture<Wire.Reply> reply) {
        void answer(Object... outcomes) {
            Wire.Results.Builder results = Wire.Results.newBuilder();
            Stream.of(outcomes).map(Results::encode).forEach(results::addResults);
            reply.complete(Wire.Reply.newBuilder().setResults(results).build());
        }

        void lose() {
            reply.completeExceptionally(new IllegalStateException("lost"));
        }
    }

    CompletableFuture<Wire.Reply> ask(Peer node, Wire.Request request) {
        asked.add(new Question(node, request, new CompletableFuture<>()));
        return asked.getLast().reply();
    }

    /** Ends the present round of looking for the owner, with null if none was found. */
    void located(@Nullable Peer found) {
        CompletableFuture<Boolean> ended = lookup;
        lookup = new CompletableFuture<>();
        owner = found;
        ended.complete(found != null);
    }

    @Override
    public @Nullable Peer owner(int slot) {
        return owner;
    }

    @Override
    public CompletableFuture<Boolean> locate(int slot) {
        return lookup;
    }

    @Override
    public boolean isInLine(int slot) {
        return false;
    }

    @Override
    public void forget(int slot, Peer wrong) {
        owner = wrong.equals(owner) ? null : owner;
    }
}
