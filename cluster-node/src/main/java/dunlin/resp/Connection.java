package dunlin.resp;

import static java.util.Objects.requireNonNull;

import dunlin.load.HeapBudget;
import dunlin.load.Reservation;
import dunlin.resp.command.Action;
import dunlin.resp.command.CommandTable;
import dunlin.resp.command.Dispatcher;
import dunlin.resp.protocol.BrokenFrame;
import dunlin.resp.protocol.Outbox;
import dunlin.resp.protocol.Reply;
import dunlin.resp.protocol.ReplyWriter;
import dunlin.resp.protocol.Request;
import dunlin.resp.protocol.RequestDecoder;
import dunlin.resp.session.Backend;
import dunlin.resp.session.Session;
import dunlin.service.Refusal;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.channel.socket.SocketChannel;
import io.netty.handler.ssl.SslHandler;
import java.io.IOException;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One client's socket: when to read from it, when to write, and how it ends.
 *
 * <p>Reading pauses while commands wait for the service, but never because replies wait for the client. A client may
 * send a whole pipeline before it reads a byte, and would deadlock with a server that waited for it.
 */
@SuppressWarnings("FutureReturnValueIgnored") // A failed write or close ends in channelInactive.
final class Connection extends SimpleChannelInboundHandler<ByteBuf> {
    private static final Logger LOG = LoggerFactory.getLogger(Connection.class);
    private static final int READ_AHEAD_BYTES = 512 << 10;

    /** Enough for any way to show a key. A client without one cannot make the node hold more. */
    private static final int STRANGER_BYTES = 16 << 10;

    /** A buffer that an idle connection may keep. It is part of what a connection costs, and needs no reservation. */
    private static final int OWN_BYTES = 64 << 10;

    private static final long TURN_NANOS = TimeUnit.MILLISECONDS.toNanos(2);
    private static final long LINGER_STEP_MILLIS = 100;
    private static final int LINGER_STEPS = 50;

    private enum State {
        /** Runs commands. */
        OPEN,
        /** Answers the commands that it has taken, and ignores any others. */
        FINISHING,
        /** Has written its last reply. */
        CLOSING
    }

    private final SocketChannel channel;
    private final Backend backend;
    private final Session session;
    private final Dispatcher dispatcher;
    private final RequestDecoder decoder;
    private final Outbox out;

    /** For the input, and for the commands in flight as they were parsed. */
    private final Reservation input;

    private final Reservation queued;
    private final Runnable evict;
    private final Pipeline pipeline;
    private State state = State.OPEN;
    private boolean inputEnded;
    private boolean inputIgnored;
    private boolean yielded;

    Connection(SocketChannel channel, Backend backend, CommandTable commands) {
        this.channel = channel;
        this.backend = backend;
        session = new Session(backend, channel.remoteAddress(), channel.localAddress(), channel.eventLoop());
        HeapBudget heap = backend.capacity().heap();
        input = heap.open(session.client());
        queued = heap.open(session.client());
        evict = () -> channel.eventLoop()
                .execute(() -> drop(new ReplyWriter.Abandoned(
                        "was too slow to send or to read, while others waited for the memory that it held")));
        dispatcher = new Dispatcher(commands, session, queued);
        decoder = new RequestDecoder(backend.limits().requestBytes());
        out = new Outbox(channel, heap.open(session.client()), backend.limits().outputBytes(), backend.meters(), evict);
        pipeline = new Pipeline(session, out, () -> channel.eventLoop().execute(this::takeTurn));
    }

    /** Answers what is in flight, then closes. Any thread may call. */
    void finishSoon() {
        channel.eventLoop().execute(() -> {
            finish();
            takeTurn();
        });
    }

    @Override
    public void channelActive(ChannelHandlerContext context) {
        if (!backend.clients().admit(session)) {
            finishWith(Reply.error("ERR max number of clients reached"));
            takeTurn();
        }
    }

    @Override
    protected void channelRead0(ChannelHandlerContext context, ByteBuf bytes) {
        if (state != State.OPEN) {
            inputIgnored = true;
            return;
        }
        input.moved(bytes.readableBytes());
        queued.moved(bytes.readableBytes());
        long growth = decoder.growthFor(bytes.readableBytes());
        if (growth == 0 || reserveForInput(growth)) {
            decoder.feed(bytes);
        }
        takeTurn();
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext context, Object event) {
        if (event instanceof ChannelInputShutdownEvent) {
            inputEnded = true;
            pipeline.hangUp();
            takeTurn();
        }
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
        state = State.CLOSING;
        letGo();
        backend.clients().remove(session);
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        drop(cause);
    }

    private void takeTurn() {
        if (state == State.CLOSING) {
            return;
        }
        try {
            pipeline.advance();
            runCommands();
            out.flush();
            pipeline.watch();
            account();
            boolean behind = (yielded || (pipeline.isStalled() && !pipeline.isStreaming()))
                    && decoder.buffered() > READ_AHEAD_BYTES;
            channel.config().setAutoRead(!behind);
            if (state == State.FINISHING && pipeline.isEmpty()) {
                closeAfterReplies();
            }
        } catch (RuntimeException | OutOfMemoryError e) {
            drop(e);
        }
    }

    private void runCommands() {
        long started = System.nanoTime();
        while (state == State.OPEN && !yielded && !pipeline.isStalled() && runNextCommand()) {
            if (decoder.buffered() > 0 && System.nanoTime() - started > TURN_NANOS) {
                yieldToOthers();
            }
        }
    }

    /** Tells whether the input's buffer may grow. If not, the connection ends. */
    private boolean reserveForInput(long growth) {
        if (pipeline.isStreaming() && decoder.buffered() > 2L * backend.limits().requestBytes()) {
            drop(new ReplyWriter.Abandoned("left too many replies unread, and goes on sending"));
            return false;
        }
        try {
            // What is read ahead is bounded, and is accounted for after the turn.
            input.add(decoder.buffered() > 2 * READ_AHEAD_BYTES ? growth : 0);
            return true;
        } catch (Refusal _) {
            if (pipeline.isStalled()) {
                drop(new ReplyWriter.Abandoned("has sent more ahead of its replies than the node has room for"));
            } else {
                finishWith(Reply.error("OOM the node has no room for another large request just now"));
            }
            return false;
        }
    }

    /** Brings the reservations up to date with what the connection holds between two turns. */
    private void account() {
        input.resize(Math.max(0, decoder.footprint() - OWN_BYTES) + pipeline.requestBytes());
        // A long reply has a reservation of its own, which tells whether the client reads it fast enough.
        if (pipeline.isEmpty() || (pipeline.isStreaming() && decoder.buffered() > READ_AHEAD_BYTES)) {
            input.waitForClient(evict);
            queued.waitForClient(evict);
        } else {
            input.stopWaiting();
            queued.stopWaiting();
        }
    }

    private void letGo() {
        out.discard();
        pipeline.abandon();
        decoder.clear();
        dispatcher.discardTransaction();
        input.close();
    }

    private boolean runNextCommand() {
        Request request;
        try {
            decoder.limitTo(session.isAuthenticated() ? backend.limits().requestBytes() : STRANGER_BYTES);
            request = decoder.next();
        } catch (BrokenFrame broken) {
            if (broken.isHttp()) {
                LOG.warn("Dropped {}, which sent HTTP to the RESP port", session.remoteAddress());
                finish();
            } else {
                finishWith(
                        session.isAuthenticated()
                                ? broken.reply()
                                : Dispatcher.noKey().reply());
            }
            return false;
        }
        if (request == null) {
            if (inputEnded) {
                finish();
            }
            return false;
        }
        Action action = dispatcher.dispatch(request);
        pipeline.add(action, dispatcher.lastWeight(), session.isResp3());
        if (session.hasQuit()) {
            finish();
        }
        return true;
    }

    /** Keeps a long pipeline of searches from starving the other connections of this thread. */
    private void yieldToOthers() {
        yielded = true;
        Runnable resume = () -> {
            yielded = false;
            takeTurn();
        };
        // A scheduled task runs after the next poll of the sockets; a plain one could run before it.
        channel.eventLoop().schedule(resume, 0, TimeUnit.NANOSECONDS);
    }

    private void finishWith(Reply error) {
        pipeline.add(Action.answer(error), 0, session.isResp3());
        finish();
    }

    private void finish() {
        if (state == State.OPEN) {
            state = State.FINISHING;
            decoder.clear();
            dispatcher.discardTransaction();
        }
    }

    private void closeAfterReplies() {
        state = State.CLOSING;
        input.close();
        SslHandler tls = channel.pipeline().get(SslHandler.class);
        (tls == null ? channel.writeAndFlush(Unpooled.EMPTY_BUFFER) : tls.closeOutbound()).addListener(_ -> {
            channel.shutdownOutput();
            linger(inputEnded ? 0 : LINGER_STEPS);
        });
    }

    /** To close a socket while input still arrives resets it, and the client may then lose the last replies. */
    private void linger(int steps) {
        if (steps == 0 || !channel.isActive()) {
            channel.close();
            return;
        }
        inputIgnored = false;
        channel.eventLoop()
                .schedule(() -> linger(inputIgnored ? steps - 1 : 0), LINGER_STEP_MILLIS, TimeUnit.MILLISECONDS);
    }

    private void drop(Throwable failure) {
        Throwable cause = failure instanceof CompletionException ? requireNonNull(failure.getCause()) : failure;
        if (cause instanceof ReplyWriter.Abandoned) {
            if (channel.isActive()) {
                LOG.warn("Dropped {}, which {}", session.remoteAddress(), cause.getMessage());
            }
        } else if (!(cause instanceof IOException) && !(cause.getCause() instanceof SSLException)) {
            LOG.error("Dropped {} after a fault in the node", session.remoteAddress(), cause);
        }
        state = State.CLOSING;
        letGo();
        channel.close();
    }
}
