package dunlin.resp.protocol;

import static java.util.Objects.requireNonNull;

import dunlin.load.Reservation;
import dunlin.ops.metrics.ApiMeters;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Gathers a connection's short replies into few writes, and counts what the client has yet to take. It never waits for
 * the client. For the connection's thread.
 */
public final class Outbox extends ReplyWriter {
    private static final int FULL_CHUNK_BYTES = 60 << 10;
    private static final int LONGEST_REPLY_BYTES = 512 << 10;

    /** What a client may leave unread even while the budget is spent. */
    private static final long ALLOWANCE_BYTES = 1 << 20;

    private final Channel channel;
    private final Reservation unsent;
    private final long maxUnsentBytes;
    private final ApiMeters meters;
    private final Runnable evict;

    /** Of the reply that is being written. They count only if it is sent from here. */
    private final List<String> errors = new ArrayList<>();

    private @Nullable ByteBuf chunk;
    private int replyStart;

    private static final class TooLong extends RuntimeException {
        TooLong() {
            super(null, null, false, false);
        }
    }

    /** @param evict drops the client, from any thread */
    public Outbox(Channel channel, Reservation unsent, long maxUnsentBytes, ApiMeters meters, Runnable evict) {
        this.channel = channel;
        this.unsent = unsent;
        this.maxUnsentBytes = maxUnsentBytes;
        this.meters = meters;
        this.evict = evict;
    }

    /** Writes a reply unless it is long, in which case it needs a {@link #stream}. */
    public boolean offer(Reply reply, boolean resp3) {
        replyStart = chunk == null ? 0 : chunk.writerIndex();
        try {
            write(reply, resp3);
            errors.forEach(meters::failed);
        } catch (TooLong _) {
            requireNonNull(chunk).writerIndex(replyStart).capacity(replyStart);
            return false;
        } finally {
            errors.clear();
        }
        if (chunk != null && chunk.readableBytes() >= FULL_CHUNK_BYTES) {
            flush();
        }
        return true;
    }

    /**
     * A writer for one long reply, which follows all that was written here. Nothing may be offered until it has ended.
     *
     * @param memory holds the reply
     */
    public ReplyStream stream(Reservation memory) {
        flush();
        return new ReplyStream(channel, memory, meters, evict);
    }

    /** Hands what has gathered to the socket. */
    public void flush() {
        ByteBuf full = chunk;
        if (full == null) {
            return;
        }
        chunk = null;
        // A short reply still holds a whole buffer while it waits.
        int held = Math.max(full.readableBytes(), FIRST_CHUNK_BYTES);
        ChannelFuture sent = channel.writeAndFlush(full);
        if (!sent.isDone()) {
            hold(held);
            sent.addListener(_ -> {
                unsent.moved(held);
                unsent.release(held);
            });
        }
        if (!channel.isActive()) {
            throw new Abandoned("has gone");
        }
    }

    public void discard() {
        if (chunk != null) {
            chunk.release();
            chunk = null;
        }
        unsent.close();
    }

    @Override
    ByteBuf room() {
        if (chunk == null) {
            chunk = channel.alloc().ioBuffer(FIRST_CHUNK_BYTES);
        } else if (chunk.writerIndex() - replyStart > LONGEST_REPLY_BYTES) {
            throw new TooLong();
        }
        return chunk;
    }

    @Override
    void failed(String kind) {
        errors.add(kind);
    }

    private void hold(int bytes) {
        long total = unsent.bytes() + bytes;
        if (total > maxUnsentBytes) {
            throw new Abandoned("left too many replies unread; the limit is " + maxUnsentBytes + " bytes");
        }
        if (total <= ALLOWANCE_BYTES) {
            unsent.force(bytes);
        } else if (!unsent.tryAdd(bytes)) {
            throw new Abandoned("left more replies unread than the node has room for");
        }
        unsent.waitForClient(evict);
    }
}
