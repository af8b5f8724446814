package dunlin.resp.protocol;

import static java.util.Objects.requireNonNull;

import dunlin.load.Reservation;
import dunlin.ops.metrics.ApiMeters;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import org.jspecify.annotations.Nullable;

/** Encodes one long reply no faster than its client reads it. It blocks, and so needs a virtual thread of its own. */
public final class ReplyStream extends ReplyWriter {
    private static final int CHUNK_BYTES = 128 << 10;

    private final Channel channel;
    private final Reservation memory;
    private final ApiMeters meters;
    private final Runnable evict;
    private @Nullable ByteBuf chunk;

    /** One chunk is on its way while the next is encoded. */
    private ChannelFuture sent;

    ReplyStream(Channel channel, Reservation memory, ApiMeters meters, Runnable evict) {
        this.channel = channel;
        this.memory = memory;
        this.meters = meters;
        this.evict = evict;
        sent = channel.newSucceededFuture();
    }

    /**
     * Returns once the socket has taken all of the reply.
     *
     * @throws Abandoned if the connection ends first
     */
    public void send(Reply reply, boolean resp3) {
        memory.force(2L * CHUNK_BYTES);
        try {
            write(reply, resp3);
            sendChunk();
            awaitSent();
        } finally {
            if (chunk != null) {
                chunk.release();
            }
        }
    }

    @Override
    ByteBuf room() {
        if (chunk != null && chunk.readableBytes() >= CHUNK_BYTES - FIRST_CHUNK_BYTES) {
            sendChunk();
        }
        if (chunk == null) {
            chunk = channel.alloc().ioBuffer(CHUNK_BYTES);
        }
        return chunk;
    }

    @Override
    void failed(String kind) {
        meters.failed(kind);
    }

    @SuppressWarnings("ThreadPriorityCheck") // Nothing else makes a busy virtual thread give way.
    private void sendChunk() {
        awaitSent();
        memory.moved(CHUNK_BYTES);
        sent = channel.writeAndFlush(requireNonNull(chunk));
        chunk = null;
        Thread.yield();
    }

    private void awaitSent() {
        if (!sent.isDone()) {
            memory.waitForClient(evict);
            sent.awaitUninterruptibly();
            memory.stopWaiting();
        }
        if (!sent.isSuccess()) {
            throw new Abandoned("has gone");
        }
    }
}
