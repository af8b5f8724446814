package dunlin.resp.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;

import dunlin.diskann.Bytes;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;

/** Encodes replies as RESP2 or RESP3, into a chunk that its subclass sends on. For one thread. */
public abstract sealed class ReplyWriter permits Outbox, ReplyStream {
    static final int FIRST_CHUNK_BYTES = 256;

    private static final int CRLF = '\r' << 8 | '\n';
    private static final int SLICE_BYTES = 64 << 10;

    private boolean resp3;

    /** Thrown, even in the middle of a reply, when there is no point in writing any more to this client. */
    public static final class Abandoned extends RuntimeException {
        public Abandoned(String why) {
            super(why, null, false, false);
        }
    }

    /** Where the next bytes go. */
    abstract ByteBuf room();

    /** Counts an error reply of some kind. */
    abstract void failed(String kind);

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
        failed(space < 0 ? text : text.substring(0, space));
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

    private void blob(char type, byte[] bytes) {
        ByteBuf out = header(type, bytes.length);
        int from = 0;
        for (; bytes.length - from > SLICE_BYTES; from += SLICE_BYTES) {
            out.writeBytes(bytes, from, SLICE_BYTES);
            out = room();
        }
        out.writeBytes(bytes, from, bytes.length - from).writeShort(CRLF);
    }

    private ByteBuf header(char type, long value) {
        ByteBuf out = room();
        if (value >= 0 && value < 10) {
            return out.writeInt(type << 24 | ('0' + (int) value) << 16 | CRLF);
        }
        ByteBufUtil.writeAscii(out.writeByte(type), Long.toString(value));
        return out.writeShort(CRLF);
    }
}
