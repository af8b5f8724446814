package dunlin.actors.replication;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import dunlin.actors.residency.Resident;
import dunlin.cluster.Peers;
import dunlin.cluster.Timings;
import dunlin.cluster.View;
import dunlin.persistence.copy.SetCopy;
import dunlin.service.SetInfo;
import dunlin.wire.Values;
import dunlin.wire.proto.Wire;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;

/**
 * One replica of one set, as the owner sees it. Events go to it while it keeps up. Otherwise it is only told how far the
 * set has got, and reads the journal, so a slow replica costs the owner a bounded amount of memory and no time.
 */
final class ReplicaLink {
    private static final long MOST_FLYING_BYTES = 8 << 20;
    private static final long MOST_BYTES_TO_A_NODE = 32 << 20;
    private static final int MOST_TIMES = 1024;

    final View.Node node;

    private final Resident resident;
    private final Peers peers;
    private final AtomicLong window;
    private final Auditor auditor;
    private final Deque<Unapplied> unapplied = new ArrayDeque<>();
    private Wire.Followed last = Wire.Followed.getDefaultInstance();
    private long answeredAt = System.nanoTime();
    private int flying;
    private long flyingBytes;

    private record Unapplied(long seq, long committedAt) {}

    ReplicaLink(View.Node node, Resident resident, Peers peers, AtomicLong window, Auditor auditor) {
        this.node = node;
        this.resident = resident;
        this.peers = peers;
        this.window = window;
        this.auditor = auditor;
    }

    /** For the entity, after it has applied the event. */
    synchronized void committed(byte[] event) {
        SetCopy.State state = resident.copy.state();
        if (unapplied.size() < MOST_TIMES) {
            unapplied.add(new Unapplied(state.head(), System.nanoTime()));
        }
        if (!last.getLoaded()) {
            return;
        }
        if (flyingBytes + event.length <= MOST_FLYING_BYTES && window.get() < MOST_BYTES_TO_A_NODE) {
            push(state, UnsafeByteOperations.unsafeWrap(event));
        } else if (flying == 0) {
            push(state, ByteString.EMPTY);
        }
    }

    /** Tells the replica how far the set has got, if it is behind or has not been heard from for this long. */
    synchronized void remind(Duration silence) {
        SetCopy.State state = resident.copy.state();
        boolean settled = last.getLoaded() && last.getSeq() >= state.head();
        if (flying == 0 && (!settled || System.nanoTime() - answeredAt > silence.toNanos())) {
            push(state, ByteString.EMPTY);
        }
    }

    void retire() {
        peers.tell(
                node.peer(),
                Wire.Request.newBuilder().setPush(about().setRetire(true)).build());
    }

    synchronized SetInfo.Replica describe(long head) {
        Unapplied oldest = unapplied.peek();
        long millis = oldest == null ? 0 : TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - oldest.committedAt());
        return new SetInfo.Replica(
                node.name(), last.getLoaded(), Math.max(0, head - last.getSeq()), millis, last.getDigest());
    }

    private void push(SetCopy.State state, ByteString event) {
        int bytes = event.size();
        flying++;
        flyingBytes += bytes;
        window.addAndGet(bytes);
        Wire.Push.Builder push =
                about().setSeq(state.head()).setDigest(state.digest()).setEvent(event);
        var _ = peers.ask(node.peer(), Wire.Request.newBuilder().setPush(push).build())
                .exceptionally(_ -> Values.ELSEWHERE)
                .thenAccept(reply -> answered(reply.getFollowed(), bytes));
    }

    private synchronized void answered(Wire.Followed answer, int bytes) {
        flying--;
        flyingBytes -= bytes;
        window.addAndGet(-bytes);
        answeredAt = System.nanoTime();
        boolean advanced = answer.getSeq() > last.getSeq();
        if (!answer.getLoaded() || answer.getSeq() >= last.getSeq()) {
            last = answer;
        }
        while (!unapplied.isEmpty() && unapplied.element().seq() <= answer.getSeq()) {
            unapplied.remove();
        }
        if (answer.getDiverged()) {
            auditor.checkOwnCopy(resident);
        } else if (advanced) {
            remind(Timings.PATIENCE);
        }
    }

    private Wire.Push.Builder about() {
        return Wire.Push.newBuilder().setKey(Values.encode(resident.key)).setSetId(resident.setId());
    }
}
