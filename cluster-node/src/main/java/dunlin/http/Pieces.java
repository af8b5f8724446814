package dunlin.http;

import dunlin.http.message.Reply;
import java.io.IOException;
import java.io.OutputStream;
import org.apache.pekko.util.ByteString;

/** Cuts what is written to it into pieces of one size, for a socket. It is for one virtual thread. */
final class Pieces extends OutputStream {
    static final int PIECE_BYTES = 128 << 10;

    private final Taker taker;
    private final byte[] piece = new byte[PIECE_BYTES];
    private int filled;

    interface Taker {
        void take(ByteString piece) throws IOException;
    }

    private Pieces(Taker taker) {
        this.taker = taker;
    }

    static void of(Reply reply, Taker taker) throws IOException {
        Pieces pieces = new Pieces(taker);
        reply.writeTo(pieces);
        pieces.handOver();
    }

    @Override
    public void write(int value) throws IOException {
        write(new byte[] {(byte) value}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
        for (int done = 0; done < length; ) {
            if (filled == PIECE_BYTES) {
                handOver();
            }
            int step = Math.min(length - done, PIECE_BYTES - filled);
            System.arraycopy(bytes, offset + done, piece, filled, step);
            filled += step;
            done += step;
        }
    }

    @SuppressWarnings("ThreadPriorityCheck") // Nothing else makes a busy virtual thread give way.
    private void handOver() throws IOException {
        taker.take(ByteString.fromArray(piece, 0, filled));
        filled = 0;
        Thread.yield();
    }
}
