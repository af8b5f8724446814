package dunlin.wire;

import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.MessageLite;
import dunlin.wire.proto.Wire;
import java.io.NotSerializableException;
import org.apache.pekko.serialization.SerializerWithStringManifest;

/** Gives Pekko the two messages that cross the network. The manifest holds the version of the format. */
public final class WireSerializer extends SerializerWithStringManifest {
    /** "dunl" in ASCII. */
    private static final int IDENTIFIER = 0x64756E6C;

    private static final String FRAME = "F1";
    private static final String SUMMONS = "S1";

    @Override
    public int identifier() {
        return IDENTIFIER;
    }

    @Override
    public String manifest(Object message) {
        return message instanceof Wire.Frame ? FRAME : SUMMONS;
    }

    @Override
    public byte[] toBinary(Object message) {
        return ((MessageLite) message).toByteArray();
    }

    @Override
    public Object fromBinary(byte[] bytes, String manifest) throws NotSerializableException {
        try {
            return switch (manifest) {
                case FRAME -> Wire.Frame.parseFrom(bytes);
                case SUMMONS -> Wire.Summons.parseFrom(bytes);
                default ->
                    throw new NotSerializableException(
                            "a message in format " + manifest + ", which is newer than this version of Dunlin knows");
            };
        } catch (InvalidProtocolBufferException e) {
            throw (NotSerializableException) new NotSerializableException(manifest).initCause(e);
        }
    }
}
