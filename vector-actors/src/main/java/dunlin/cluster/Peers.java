package dunlin.cluster;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import dunlin.wire.Values;
import dunlin.wire.proto.Wire;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.pekko.actor.ExtendedActorSystem;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Calls between nodes, of any size and any duration. Pekko drops messages silently, so a caller keeps asking whether its
 * call is still being worked on. It fails if it is not, or if the other node is gone, and may or may not have been
 * carried out then. Any thread may call.
 */
public final class Peers {
    private static final Logger LOG = LoggerFactory.getLogger(Peers.class);

    private final Peer self;
    private final Wire.Node encodedSelf;
    private final Timings timings;
    private final Map<Wire.Request.KindCase, Handler> handlers = new ConcurrentHashMap<>();
    private final AtomicLong numbers = new AtomicLong();
    private final Map<Long, Outgoing> outgoing = new ConcurrentHashMap<>();
    private final Set<Incoming> working = ConcurrentHashMap.newKeySet();
    private final Executor workers;
    private final Channel small;
    private final Channel bulk;
    private volatile boolean closed;

    /** Answers one kind of request. It must not block. */
    public interface Handler {
        CompletableFuture<Wire.Reply> handle(Peer from, Wire.Request request);
    }

    private record Incoming(long from, long call) {}

    private static final class Outgoing {
        final Peer to;
        final Channel channel;
        final CompletableFuture<Wire.Reply> reply = new CompletableFuture<>();
        volatile long heardAt = System.nanoTime();

        Outgoing(Peer to, Channel channel) {
            this.to = to;
            this.channel = channel;
        }
    }

    Peers(ExtendedActorSystem system, Peer self, Timings timings, Executor workers) {
        this.workers = workers;
        this.self = self;
        this.timings = timings;
        encodedSelf = self.encode();
        small = new Channel(system, "dunlin-small", this::receive);
        bulk = new Channel(system, "dunlin-bulk", this::receive);
    }

    public Peer self() {
        return self;
    }

    /** Until a kind has a handler, its requests are answered with "elsewhere". */
    public void serve(Wire.Request.KindCase kind, Handler handler) {
        handlers.put(kind, handler);
    }

    /** A call to this node itself goes straight to its handler. */
    public CompletableFuture<Wire.Reply> ask(Peer to, Wire.Request request) {
        if (to.equals(self)) {
            return handlerOf(request).handle(self, request);
        }
        ByteString body = request.toByteString();
        long call = numbers.incrementAndGet();
        Outgoing pending = new Outgoing(to, channelFor(body));
        outgoing.put(call, pending);
        send(pending.channel, to, Wire.Frame.Kind.ASK, call, body);
        return pending.reply;
    }

    /** Sends a request that may be lost unnoticed. */
    public void tell(Peer to, Wire.Request request) {
        ByteString body = request.toByteString();
        send(channelFor(body), to, Wire.Frame.Kind.TELL, numbers.incrementAndGet(), body);
    }

    /** Fails the calls to a node that has lost its place. */
    void gone(Peer peer) {
        small.forget(peer.address());
        bulk.forget(peer.address());
        outgoing.forEach((call, pending) -> {
            if (pending.to.id() == peer.id()) {
                lose(call);
            }
        });
    }

    /** To be run once a round. A probe takes the way that its call took, so that it cannot overtake it. */
    void probe() {
        long now = System.nanoTime();
        outgoing.forEach((call, pending) -> {
            if (now - pending.heardAt > timings.failover().multipliedBy(2).toNanos()) {
                lose(call);
            } else if (now - pending.heardAt > timings.round().toNanos()) {
                send(pending.channel, pending.to, Wire.Frame.Kind.PROBE, call, ByteString.EMPTY);
            }
        });
    }

    void close() {
        closed = true;
        outgoing.keySet().forEach(this::lose);
    }

    private void receive(Wire.Frame frame) {
        Peer from = Peer.of(frame.getFrom());
        long call = frame.getCall();
        boolean forThisRun = frame.getTo() == 0 || frame.getTo() == self.id();
        if (frame.getKind() == Wire.Frame.Kind.PROBE) {
            if (working.contains(new Incoming(from.id(), call))) {
                send(small, from, Wire.Frame.Kind.WORKING, call, ByteString.EMPTY);
            } else {
                // This way it cannot overtake a large reply.
                send(bulk, from, Wire.Frame.Kind.UNKNOWN_CALL, call, ByteString.EMPTY);
            }
        } else if (forThisRun && !closed) {
            switch (frame.getKind()) {
                case ASK -> {
                    working.add(new Incoming(from.id(), call));
                    workers.execute(() -> answer(from, frame));
                }
                case TELL ->
                    workers.execute(() -> {
                        var _ = handle(from, frame);
                    });
                case REPLY -> onReply(frame);
                case WORKING ->
                    Optional.ofNullable(outgoing.get(call)).ifPresent(pending -> pending.heardAt = System.nanoTime());
                case UNKNOWN_CALL -> lose(call);
                default -> LOG.debug("Ignored a frame of kind {}", frame.getKindValue());
            }
        }
    }

    private void answer(Peer from, Wire.Frame frame) {
        var _ = handle(from, frame)
                .thenAccept(reply -> {
                    ByteString body = reply.toByteString();
                    send(channelFor(body), from, Wire.Frame.Kind.REPLY, frame.getCall(), body);
                })
                .whenComplete((_, failure) -> {
                    working.remove(new Incoming(from.id(), frame.getCall()));
                    if (failure != null) {
                        LOG.error("A request from {} failed", from.address(), failure);
                    }
                });
    }

    private CompletableFuture<Wire.Reply> handle(Peer from, Wire.Frame frame) {
        try {
            Wire.Request request = Wire.Request.parseFrom(frame.getBody());
            return handlerOf(request).handle(from, request);
        } catch (InvalidProtocolBufferException | RuntimeException | OutOfMemoryError e) {
            return CompletableFuture.failedFuture(e);
        }
    }

    private Handler handlerOf(Wire.Request request) {
        return handlers.getOrDefault(
                request.getKindCase(), (_, _) -> CompletableFuture.completedFuture(Values.ELSEWHERE));
    }

    private void onReply(Wire.Frame frame) {
        Outgoing pending = outgoing.remove(frame.getCall());
        if (pending == null) {
            return;
        }
        Executor thread = frame.getBody().size() > Channel.SMALL_BYTES ? workers : Runnable::run;
        thread.execute(() -> {
            try {
                pending.reply.complete(Wire.Reply.parseFrom(frame.getBody()));
            } catch (InvalidProtocolBufferException | OutOfMemoryError e) {
                LOG.error("A reply from {} cannot be read", pending.to.address(), e);
                pending.reply.completeExceptionally(new IOException("no reply will come"));
            }
        });
    }

    private void lose(long call) {
        Outgoing pending = outgoing.remove(call);
        if (pending != null) {
            pending.reply.completeExceptionally(new IOException("no reply will come"));
        }
    }

    private Channel channelFor(ByteString body) {
        return body.size() > Channel.SMALL_BYTES ? bulk : small;
    }

    private void send(Channel channel, Peer to, Wire.Frame.Kind kind, long call, ByteString body) {
        Wire.Frame.Builder frame = Wire.Frame.newBuilder().setKind(kind).setCall(call);
        channel.send(to.address(), frame.setFrom(encodedSelf).setTo(to.id()), body);
    }
}
