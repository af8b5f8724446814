package dunlin.http;

import dunlin.http.message.Fault;
import dunlin.http.message.Problem;
import dunlin.http.message.Reply;
import dunlin.load.Reservation;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import org.apache.pekko.http.javadsl.model.HttpEntities;
import org.apache.pekko.http.javadsl.model.ResponseEntity;
import org.apache.pekko.stream.OverflowStrategy;
import org.apache.pekko.stream.javadsl.Source;
import org.apache.pekko.stream.javadsl.SourceQueueWithComplete;
import org.apache.pekko.util.ByteString;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Sends a long reply no faster than its client reads it. It blocks, and so needs a virtual thread of its own.
 *
 * <p>The reply is rendered once to learn its length, since one past the limit must be refused before the status is sent.
 * Those bytes are kept if they are few and there is room. Otherwise it is rendered again while it is sent.
 */
final class LongReply {
    private static final Logger LOG = LoggerFactory.getLogger(LongReply.class);
    private static final int MOST_KEPT_BYTES = 8 << 20;

    /** Pekko never asks for the body if the connection has gone, or the request was a HEAD. */
    private static final int SECONDS_TO_START = 10;

    private final Reply reply;
    private final Reservation memory;
    private final long maxBytes;
    private final List<ByteString> kept = new ArrayList<>();
    private boolean keeps = true;
    private long length;

    /** Pekko logs why a body has failed, and a stack trace would tell the operator nothing. */
    private static final class TooSlow extends IOException {
        TooSlow() {
            super("its client was too slow, while others waited for the memory that it held");
            setStackTrace(new StackTraceElement[0]);
        }
    }

    LongReply(Reply reply, Reservation memory, long maxBytes) {
        this.reply = reply;
        this.memory = memory;
        this.maxBytes = reply instanceof Reply.Binary ? Long.MAX_VALUE : maxBytes;
    }

    /** Completes the entity once its length is known, and returns once it has been sent or its client has gone. */
    void send(CompletableFuture<ResponseEntity> entity) {
        CompletableFuture<SourceQueueWithComplete<ByteString>> opened = new CompletableFuture<>();
        try {
            memory.force(3L * Pieces.PIECE_BYTES
                    + (reply instanceof Reply.Binary binary ? binary.bytes().length() : 0));
            Pieces.of(reply, this::measure);
            var source =
                    Source.<ByteString>queue(0, OverflowStrategy.backpressure()).mapMaterializedValue(opened::complete);

            entity.complete(HttpEntities.create(reply.contentType(), length, source));
        } catch (IOException | RuntimeException | Error e) {
            entity.completeExceptionally(e);
            return;
        }
        try {
            sendTo(await(opened.orTimeout(SECONDS_TO_START, TimeUnit.SECONDS)));
        } catch (IOException e) {
            LOG.debug("A reply was not sent to its end", e);
            var _ = opened.thenAccept(queue -> queue.fail(e));
        } catch (RuntimeException | Error e) {
            var _ = opened.thenAccept(queue -> queue.fail(e));
            throw e;
        }
    }

    private void measure(ByteString piece) {
        length += piece.length();
        if (length > maxBytes) {
            throw new Problem(
                    Fault.OVER_LIMIT,
                    reply instanceof Reply.Sized sized ? sized.field() : null,
                    "the reply is larger than the limit of " + maxBytes + " bytes");
        }
        if (memory.isClosed()) {
            throw new Problem(Fault.UNAVAILABLE, null, "nobody waits for the reply any more");
        }
        keeps = keeps && length <= MOST_KEPT_BYTES && memory.tryAdd(piece.length());
        if (keeps) {
            kept.add(piece);
        } else {
            memory.release(kept.stream().mapToLong(ByteString::length).sum());
            kept.clear();
        }
    }

    private void sendTo(SourceQueueWithComplete<ByteString> queue) throws IOException {
        Pieces.Taker socket = piece -> {
            if (!await(queue.offer(piece).toCompletableFuture().copy()).isEnqueued()) {
                throw new IOException("the connection has closed");
            }
            memory.moved(piece.length());
        };
        for (ByteString piece : kept) {
            socket.take(piece);
        }
        if (!keeps) {
            Pieces.of(reply, socket);
        }
        queue.complete();
    }

    private <T> T await(CompletableFuture<T> step) throws IOException {
        memory.waitForClient(() -> step.completeExceptionally(new TooSlow()));
        try {
            return step.join();
        } catch (CompletionException e) {
            throw e.getCause() instanceof TooSlow slow ? slow : new IOException(String.valueOf(e.getCause()), e);
        } finally {
            memory.stopWaiting();
        }
    }
}
