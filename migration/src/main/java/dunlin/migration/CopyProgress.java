package dunlin.migration;

import dunlin.wire.proto.Wire;
import java.util.HashMap;
import java.util.Map;

/** The bytes that an incoming migration has to copy, and has copied. They never fall. Any thread may call. */
final class CopyProgress {
    private final Map<Long, Share> shares = new HashMap<>();

    private record Share(long copied, long total) {}

    synchronized void expect(Wire.SetState set) {
        shares.putIfAbsent(set.getSetId(), new Share(0, SetsToCopy.bytesOf(set)));
    }

    synchronized void reached(Wire.SetState set, long bytes) {
        shares.computeIfPresent(
                set.getSetId(),
                (_, share) -> new Share(Math.clamp(bytes, share.copied(), share.total()), share.total()));
    }

    synchronized Wire.MoveProgress.Builder writeTo(Wire.MoveProgress.Builder progress) {
        return progress.setCopiedBytes(
                        shares.values().stream().mapToLong(Share::copied).sum())
                .setTotalBytes(shares.values().stream().mapToLong(Share::total).sum());
    }
}
