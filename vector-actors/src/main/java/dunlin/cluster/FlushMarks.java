package dunlin.cluster;

import dunlin.persistence.SetKey;
import dunlin.wire.proto.Wire;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLongArray;

/** For each database, the id up to which its sets are known to have been flushed. Any thread may call. */
public final class FlushMarks {
    private final AtomicLongArray upTo = new AtomicLongArray(SetKey.DATABASES);
    private volatile Runnable listener = () -> {};

    public boolean covers(SetKey key, long setId) {
        return setId <= upTo.get(key.database() % SetKey.DATABASES);
    }

    /** The listener runs, briefly, after a mark has risen. */
    public void onRise(Runnable newListener) {
        listener = newListener;
    }

    void raise(Map<Integer, Long> marks) {
        marks.forEach((database, mark) -> {
            if (upTo.getAndAccumulate(database, mark, Math::max) < mark) {
                listener.run();
            }
        });
    }

    Wire.Marks encode() {
        Wire.Marks.Builder marks = Wire.Marks.newBuilder();
        for (int database = 0; database < upTo.length(); database++) {
            marks.putUpTo(database, upTo.get(database));
        }
        return marks.build();
    }
}
