package dunlin.cluster;

import static org.awaitility.Awaitility.await;

import com.google.protobuf.ByteString;
import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import dunlin.wire.proto.Wire;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.pekko.actor.AbstractActor;
import org.apache.pekko.actor.ActorSystem;
import org.apache.pekko.actor.DeadLetter;
import org.apache.pekko.actor.ExtendedActorSystem;
import org.apache.pekko.actor.Props;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class ChannelTest {
    private static final Config CONFIG =
            ConfigFactory.parseString("""
            pekko.actor.provider = remote
            pekko.remote.warn-about-direct-use = off
            pekko.remote.artery.canonical { hostname = "127.0.0.1", port = 0 }
            pekko.remote.artery.advanced.compression.actor-refs.advertisement-interval = 100ms
            """).withFallback(ConfigFactory.parseResources("dunlin/cluster.conf"));

    private final ExtendedActorSystem sender = start();
    private final ExtendedActorSystem receiver = start();

    @AfterEach
    void stop() {
        Stream.of(sender, receiver).forEach(ActorSystem::terminate);
        Stream.of(sender, receiver)
                .forEach(system ->
                        system.getWhenTerminated().toCompletableFuture().join());
    }

    @Test
    void frameThatCameBeforeItsInboxDoesNotCutTheNodeOffLater() {
        String address =
                "127.0.0.1:" + receiver.provider().getDefaultAddress().getPort().orElseThrow();
        Channel out = new Channel(sender, "inbox", _ -> {});
        var undelivered = new AtomicInteger();
        receiver.getEventStream()
                .subscribe(
                        receiver.actorOf(Props.create(Counter.class, () -> new Counter(undelivered))),
                        DeadLetter.class);
        out.send(address, Wire.Frame.newBuilder(), ByteString.EMPTY);
        await().until(() -> undelivered.get() > 0);

        var received = new AtomicInteger();
        var _ = new Channel(receiver, "inbox", _ -> received.incrementAndGet());
        // The polls alone span several of Artery's advertisements.
        for (int sent = 1; sent <= 20; sent++) {
            out.send(address, Wire.Frame.newBuilder(), ByteString.EMPTY);
            await().pollInterval(Duration.ofMillis(50)).until(received::get, Predicate.isEqual(sent));
        }
    }

    private static ExtendedActorSystem start() {
        return (ExtendedActorSystem) ActorSystem.create("dunlin", ConfigFactory.load(CONFIG));
    }

    private static final class Counter extends AbstractActor {
        private final AtomicInteger count;

        Counter(AtomicInteger count) {
            this.count = count;
        }

        @Override
        public Receive createReceive() {
            return receiveBuilder().matchAny(_ -> count.incrementAndGet()).build();
        }
    }
}
