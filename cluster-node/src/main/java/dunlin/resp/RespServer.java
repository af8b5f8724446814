package dunlin.resp;

import dunlin.ops.metrics.ApiMeters;
import dunlin.resp.command.CommandTable;
import dunlin.resp.session.Backend;
import dunlin.resp.session.Clients;
import dunlin.security.Guards;
import dunlin.security.Tls;
import dunlin.service.Limits;
import dunlin.service.VectorService;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.epoll.EpollIoHandler;
import io.netty.channel.epoll.EpollServerSocketChannel;
import io.netty.channel.group.ChannelGroup;
import io.netty.channel.group.DefaultChannelGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.SocketChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.handler.ssl.SslHandler;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.net.BindException;
import java.net.InetSocketAddress;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Serves a {@link VectorService} to Redis clients. */
public final class RespServer implements AutoCloseable {
    private static final long GRACE_SECONDS = 10;

    private final EventLoopGroup threads;
    private final Channel listener;
    private final ChannelGroup channels;
    private final InetSocketAddress address;
    private volatile boolean closing;

    private RespServer(EventLoopGroup threads, Channel listener, ChannelGroup channels) {
        this.threads = threads;
        this.listener = listener;
        this.channels = channels;
        this.address = (InetSocketAddress) listener.localAddress();
    }

    /**
     * Listens on an address; port 0 picks a free one.
     *
     * @param version the node's, for INFO
     * @param replies gives each long reply a thread that may block
     * @throws BindException if the address is taken, or is not this machine's
     */
    public static RespServer start(
            InetSocketAddress address,
            @Nullable Tls tls,
            Guards guards,
            ApiMeters meters,
            Limits limits,
            String version,
            Executor replies)
            throws IOException {
        Backend backend = new Backend(guards, meters, limits, version, Instant.now(), new Clients(limits), replies);
        CommandTable commands = new CommandTable();
        boolean epoll = Epoll.isAvailable();
        // Searches run on these threads, so there is one for each core.
        EventLoopGroup threads = new MultiThreadIoEventLoopGroup(
                Runtime.getRuntime().availableProcessors(),
                new DefaultThreadFactory("resp"),
                epoll ? EpollIoHandler.newFactory() : NioIoHandler.newFactory());
        ChannelGroup channels = new DefaultChannelGroup(threads.next(), true);
        ChannelFuture bound = new ServerBootstrap()
                .group(threads)
                .channel(epoll ? EpollServerSocketChannel.class : NioServerSocketChannel.class)
                .option(ChannelOption.SO_REUSEADDR, true)
                .childOption(ChannelOption.TCP_NODELAY, true)
                .childOption(ChannelOption.SO_KEEPALIVE, true)
                .childOption(ChannelOption.ALLOW_HALF_CLOSURE, true)
                .childHandler(new ChannelInitializer<SocketChannel>() {
                    @Override
                    protected void initChannel(SocketChannel channel) {

                        if (tls != null) {
                            channel.pipeline().addLast(new SslHandler(tls.server()));
                        }
                        channel.pipeline().addLast(new Connection(channel, backend, commands));
                        channels.add(channel);
                    }
                })
                .bind(address)
                .awaitUninterruptibly();
        if (!bound.isSuccess()) {
            stop(threads);
            // The native transport has an exception type of its own.
            BindException failure = new BindException(bound.cause().getMessage());
            failure.initCause(bound.cause());
            throw failure;
        }
        return new RespServer(threads, bound.channel(), channels);
    }

    public InetSocketAddress address() {
        return address;
    }

    /** Completes, with the reason, if one of its threads dies. The connections of that thread would hang. */
    public CompletableFuture<String> failure() {
        CompletableFuture<String> failure = new CompletableFuture<>();
        threads.forEach(thread -> thread.terminationFuture().addListener(_ -> {
            if (!closing) {
                failure.complete("a thread of the RESP server has died");
            }
        }));
        return failure;
    }

    /** Stops accepting, answers the commands in flight, and closes every connection. */
    @Override
    public void close() {
        if (threads.isShuttingDown()) {
            return;
        }
        closing = true;
        listener.close().awaitUninterruptibly();
        for (Channel channel : channels) {
            Connection connection = channel.pipeline().get(Connection.class);
            if (connection != null) {
                connection.finishSoon();
            }
        }
        channels.newCloseFuture().awaitUninterruptibly(GRACE_SECONDS, TimeUnit.SECONDS);
        channels.close().awaitUninterruptibly();
        stop(threads);
    }

    private static void stop(EventLoopGroup threads) {
        threads.shutdownGracefully(0, GRACE_SECONDS, TimeUnit.SECONDS).awaitUninterruptibly();
    }
}
