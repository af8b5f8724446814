package dunlin.resp.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;

import dunlin.diskann.Bytes;
import dunlin.ops.metrics.ApiMeters;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import org.jspecify.annotations.Nullable;

/** Encodes replies as RESP2 or RESP3, gathers them into few writes, and counts what the client has yet to take. */
public final class ReplyWriter {
    private static final int CRLF = '\r' << 8 | '\n';
    private static final int FIRST_CHUNK_BYTES = 256;
    private static final int FULL_CHUNK_BYTES = 60 << 10;

    private final Channel channel;
    private final OutputBudget budget;
    private final ApiMeters meters;
    private @Nullable ByteBuf chunk;
    private long unsentBytes;
    private boolean resp3;

    /** Thrown, even in the middle of a reply, when there is no point in writing any more to this client. */
    public static final class Abandoned extends RuntimeException {
        private Abandoned() {
            super(null, null, false, false);
        }
    }

    public ReplyWriter(Channel channel, OutputBudget budget, ApiMeters meters) {
        this.meters = meters;
        this.channel = channel;
        this.budget = budget;
    }

    public void write(Reply reply, boolean asResp3) {
        resp3 = asResp3;
        reply.writeTo(this);
    }

    public boolean isResp3() {
        return resp3;
    }

    void line(char type, String text) {
        ByteBuf out = room().writeByte(type);
        ByteBufUtil.writeUtf8(out, text);
        out.writeShort(CRLF);
    }

    /** Its first word is its kind. */
    void error(String text) {
        int space = text.indexOf(' ');
        meters.failed(space < 0 ? text : text.substring(0, space));
        line('-', text);
    }

    void integer(long value) {
        header(':', value);
    }

    void bool(boolean value) {
        if (resp3) {
            line('#', value ? "t" : "f");
        } else {
            integer(value ? 1 : 0);
        }
    }

    public void real(double value) {
        String digits = Numbers.format(value);
        if (resp3) {
            line(',', digits);
        } else {
            ByteBuf out = header('$', digits.length());
            ByteBufUtil.writeAscii(out, digits);
            out.writeShort(CRLF);
        }
    }

    public void string(Bytes value) {
        blob('$', value.array());
    }

    void text(String lines) {
        blob(resp3 ? '=' : '$', (resp3 ? "txt:" + lines : lines).getBytes(UTF_8));
    }

    void nullString() {
        line(resp3 ? '_' : '$', resp3 ? "" : "-1");
    }

    void nullArray() {
        line(resp3 ? '_' : '*', resp3 ? "" : "-1");
    }

    public void array(long items) {
        header('*', items);
    }

    void set(int items) {
        header(resp3 ? '~' : '*', items);
    }

    public void map(int pairs) {
        header(resp3 ? '%' : '*', resp3 ? pairs : 2L * pairs);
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
            countUnsent(held);
            sent.addListener(_ -> countUnsent(-held));
        }
        if (!channel.isActive() || !budget.toleratesUnsent(unsentBytes)) {
            throw new Abandoned();
        }
    }

    private void countUnsent(int change) {
        unsentBytes += change;
        budget.countUnsent(change);
    }

    public void discard() {
        if (chunk != null) {
            chunk.release();
            chunk = null;
        }
    }

    private void blob(char type, byte[] bytes) {
        header(type, bytes.length).writeBytes(bytes).writeShort(CRLF);
    }

    private ByteBuf header(char type, long value) {
        ByteBuf out = room();
        if (value >= 0 && value < 10) {
            return out.writeInt(type << 24 | ('0' + (int) value) << 16 | CRLF);
        }
        ByteBufUtil.writeAscii(out.writeByte(type), Long.toString(value));
        return out.writeShort(CRLF);
    }

    private ByteBuf room() {
        if (chunk != null && chunk.readableBytes() >= FULL_CHUNK_BYTES) {
            flush();
        }
        if (chunk == null) {
            chunk = channel.alloc().ioBuffer(FIRST_CHUNK_BYTES);
        }
        return chunk;
    }
}
