package dunlin.node;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandleProxies;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.slf4j.LoggerFactory;

/**
 * Turns SIGTERM, SIGINT and SIGHUP into a request to stop. With a shutdown hook a clean stop would end with status
 * 143, which service managers take for a failure, and would race with the hooks of libraries.
 */
final class StopSignals {
    private StopSignals() {}

    /** The future completes at the first signal. */
    static CompletableFuture<Void> install() {
        var received = new CompletableFuture<Void>();
        Consumer<Object> onSignal = _ -> received.complete(null);
        try {
            // By reflection, since javac warns of sun.misc and nothing silences it.
            Class<?> signal = Class.forName("sun.misc.Signal");
            Class<?> handler = Class.forName("sun.misc.SignalHandler");
            MethodHandle accept = MethodHandles.publicLookup()
                    .findVirtual(Consumer.class, "accept", MethodType.methodType(void.class, Object.class));
            Object proxy = MethodHandleProxies.asInterfaceInstance(handler, accept.bindTo(onSignal));
            for (String name : List.of("TERM", "INT", "HUP")) {
                signal.getMethod("handle", signal, handler)
                        .invoke(null, signal.getConstructor(String.class).newInstance(name), proxy);
            }
        } catch (ReflectiveOperationException e) {
            LoggerFactory.getLogger(StopSignals.class)
                    .warn("This JVM lets the node handle no signal, so each start will recover as after a crash");
        }
        return received;
    }
}
