package dunlin.wire;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import dunlin.diskann.Bytes;
import dunlin.diskann.Detail;
import dunlin.diskann.Vector;
import dunlin.diskann.filter.Filter;
import dunlin.persistence.SetKey;
import dunlin.persistence.ShardKey;
import dunlin.wire.proto.Wire;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The small values that many messages hold. Nothing is copied on the way out. */
public final class Values {
    public static final Wire.None NONE = Wire.None.getDefaultInstance();
    public static final Wire.Reply ELSEWHERE =
            Wire.Reply.newBuilder().setElsewhere(NONE).build();
    public static final Wire.Reply DONE = Wire.Reply.newBuilder().setDone(NONE).build();

    private Values() {}

    public static ByteString encode(Bytes bytes) {
        return UnsafeByteOperations.unsafeWrap(bytes.array());
    }

    public static Wire.Key encode(ShardKey shard) {
        SetKey key = shard.encoded();
        return Wire.Key.newBuilder()
                .setDatabase(key.database())
                .setName(encode(key.name()))
                .build();
    }

    static ByteString encode(Vector vector) {
        return UnsafeByteOperations.unsafeWrap(vector.toLittleEndian());
    }

    public static Bytes bytes(ByteString bytes) {
        return Bytes.wrap(bytes.toByteArray());
    }

    public static ShardKey key(Wire.Key key) {
        return ShardKey.decode(new SetKey(key.getDatabase(), bytes(key.getName())));
    }

    static Vector vector(ByteString bytes) {
        return Vector.fromLittleEndian(bytes.asReadOnlyByteBuffer());
    }

    static Wire.Name.Builder encodeName(@Nullable Bytes name) {
        return name == null ? Wire.Name.newBuilder() : Wire.Name.newBuilder().setName(encode(name));
    }

    static @Nullable Bytes name(Wire.Name in) {
        return in.hasName() ? bytes(in.getName()) : null;
    }

    public static Optional<ByteString> encode(@Nullable Filter filter) {
        return Optional.ofNullable(filter).map(Filter::text).map(Values::encode);
    }

    public static @Nullable Filter filter(boolean present, ByteString text) {
        return present ? Filter.decode(bytes(text)) : null;
    }

    static Wire.Detail.Builder encode(Detail detail) {
        return Wire.Detail.newBuilder().setRevision(detail.revision()).setVector(detail.vector());
    }

    static Detail detail(Wire.Detail in) {
        return new Detail(in.getRevision(), in.getVector());
    }
}
