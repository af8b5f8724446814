package dunlin.cluster;

import com.google.protobuf.ByteString;
import dunlin.wire.proto.Wire;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.apache.pekko.actor.AbstractActor;
import org.apache.pekko.actor.ActorRef;
import org.apache.pekko.actor.ExtendedActorSystem;
import org.apache.pekko.actor.Props;

/**
 * Carries frames between nodes, in order, cut into parts that fit Artery's. It may lose one, but never delivers half.
 * There are two, on separate connections, so that bulk data holds up neither small calls nor Pekko's own messages.
 */
final class Channel {
    /** The most for the small channel. */
    static final int SMALL_BYTES = 64 << 10;

    private static final int PART_BYTES = 480 << 10;

    private final ExtendedActorSystem system;
    private final String name;
    private final Map<String, ActorRef> inboxes = new ConcurrentHashMap<>();

    /** @param receiver is called by one thread at a time, and must be brief */
    Channel(ExtendedActorSystem system, String name, Consumer<Wire.Frame> receiver) {
        this.system = system;
        this.name = name;
        system.systemActorOf(Props.create(Inbox.class, () -> new Inbox(receiver)), name);
    }

    /** The parts of one frame follow each other directly, so a receiver holds one unfinished frame for each sender. */
    synchronized void send(String address, Wire.Frame.Builder frame, ByteString body) {
        ActorRef inbox = inboxes.computeIfAbsent(
                address,
                _ -> system.provider()
                        .resolveActorRef("pekko://%s@%s/system/%s".formatted(system.name(), address, name)));
        int parts = Math.max(1, Math.ceilDiv(body.size(), PART_BYTES));
        for (int part = 0; part < parts; part++) {
            int from = part * PART_BYTES;
            frame.setPart(part)
                    .setParts(parts)
                    .setBody(body.substring(from, from + Math.min(PART_BYTES, body.size() - from)));
            inbox.tell(frame.build(), ActorRef.noSender());
        }
    }

    /** Pekko may replace its association with an address once the node there has gone. */
    void forget(String address) {
        inboxes.remove(address);
    }

    private static final class Inbox extends AbstractActor {
        private final Consumer<Wire.Frame> receiver;
        private final Map<String, List<Wire.Frame>> unfinished = new HashMap<>();

        Inbox(Consumer<Wire.Frame> receiver) {
            this.receiver = receiver;
        }

        @Override
        public Receive createReceive() {
            return receiveBuilder().match(Wire.Frame.class, this::onFrame).build();
        }

        private void onFrame(Wire.Frame frame) {
            String sender = frame.getFrom().getAddress();
            List<Wire.Frame> parts = unfinished.remove(sender);
            if (frame.getParts() == 1) {
                receiver.accept(frame);
                return;
            }
            if (frame.getPart() == 0) {
                parts = new ArrayList<>();
            } else if (parts == null || !follows(frame, parts.getLast())) {
                return;
            }
            parts.add(frame);
            if (parts.size() < frame.getParts()) {
                unfinished.put(sender, parts);
            } else {
                ByteString body = ByteString.copyFrom(
                        parts.stream().map(Wire.Frame::getBody).toList());
                receiver.accept(frame.toBuilder().setBody(body).build());
            }
        }

        private static boolean follows(Wire.Frame frame, Wire.Frame last) {
            return frame.getPart() == last.getPart() + 1
                    && frame.getCall() == last.getCall()
                    && frame.getKind() == last.getKind()
                    && frame.getFrom().equals(last.getFrom());
        }
    }
}
