package dunlin.persistence.format;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import dunlin.diskann.Bytes;
import dunlin.diskann.Change;
import dunlin.diskann.Revision;
import dunlin.diskann.Vector;
import dunlin.persistence.SetSettings;
import dunlin.persistence.proto.Proto;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One commit to one set.
 *
 * @param settings present in a set's first event, and whenever they change
 * @param time when it was planned, in {@link dunlin.persistence.Micros}, or 0 if that is not known
 */
public record Event(@Nullable SetSettings settings, List<Change> changes, long time) {
    public Event(@Nullable SetSettings settings, List<Change> changes) {
        this(settings, changes, 0);
    }

    public static Event decode(Bytes bytes) {
        Proto.Event stored = Envelope.EVENT.open(bytes, Proto.Event.parser());
        return new Event(
                stored.hasSettings() ? SettingsFormat.decode(stored.getSettings()) : null,
                stored.getMutationsList().stream().map(Event::decode).toList(),
                stored.getTime());
    }

    public byte[] encode() {
        Proto.Event.Builder stored = Proto.Event.newBuilder().setTime(time);
        if (settings != null) {
            stored.setSettings(SettingsFormat.encode(settings));
        }
        for (Change change : changes) {
            Proto.Mutation.Builder mutation =
                    Proto.Mutation.newBuilder().setName(wrap(change.name().array()));
            switch (change) {
                case Change.Put put ->
                    mutation.setRevision(encode(put.revision()))
                            .setVector(wrap(put.vector().toLittleEndian()));
                case Change.Revise revise -> mutation.setRevision(encode(revise.revision()));
                case Change.Remove _ -> {}
            }
            stored.addMutations(mutation);
        }
        Proto.Event event = stored.build();
        return Envelope.EVENT.seal(event, formatOf(event));
    }

    /** The oldest that can hold it, so that older nodes go on reading the sets that use nothing new. */
    private static int formatOf(Proto.Event event) {
        if (SettingsFormat.needsFormat3(event.getSettings())) {
            return 3;
        }
        return event.getSettings().getPartitions() != 0
                        || event.getSettings().getExpiresAt() != Revision.NEVER
                        || event.getMutationsList().stream()
                                .anyMatch(change -> change.getRevision().getExpiresAt() != Revision.NEVER)
                ? 2
                : 1;
    }

    private static Change decode(Proto.Mutation mutation) {
        Bytes name = Bytes.wrap(mutation.getName().toByteArray());
        if (!mutation.hasRevision()) {
            return new Change.Remove(name);
        }
        Proto.Revision stored = mutation.getRevision();
        Revision revision = new Revision(
                stored.getVersion(),
                stored.getCreatedAt(),
                stored.getUpdatedAt(),
                Bytes.wrap(stored.getAttributes().toByteArray()),
                stored.getExpiresAt());
        return mutation.getVector().isEmpty()
                ? new Change.Revise(name, revision)
                : new Change.Put(
                        name, Vector.fromLittleEndian(mutation.getVector().asReadOnlyByteBuffer()), revision);
    }

    private static Proto.Revision encode(Revision revision) {
        return Proto.Revision.newBuilder()
                .setVersion(revision.version())
                .setCreatedAt(revision.createdAt())
                .setUpdatedAt(revision.updatedAt())
                .setAttributes(wrap(revision.attributes().array()))
                .setExpiresAt(revision.expiresAt())
                .build();
    }

    private static ByteString wrap(byte[] bytes) {
        return UnsafeByteOperations.unsafeWrap(bytes);
    }
}
