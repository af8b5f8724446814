package dunlin.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dunlin.wire.proto.Wire;
import java.io.NotSerializableException;
import java.util.HexFormat;
import org.junit.jupiter.api.Test;

class WireSerializerTest {
    private final WireSerializer serializer = new WireSerializer();

    @Test
    void versionOneKeepsItsBytes() throws NotSerializableException {
        Wire.Frame frame = Wire.Frame.newBuilder()
                .setKind(Wire.Frame.Kind.ASK)
                .setCall(7)
                .setParts(1)
                .setBody(Wire.Request.newBuilder().setLocated(5).build().toByteString())
                .build();
        byte[] bytes = HexFormat.of().parseHex("080120072a0218053801");

        assertThat(serializer.manifest(frame)).isEqualTo("F1");
        assertThat(serializer.toBinary(frame)).isEqualTo(bytes);
        assertThat(serializer.fromBinary(bytes, "F1")).isEqualTo(frame);
    }

    @Test
    void whatOnlyANewerVersionKnowsIsRefusedClearly() {
        assertThatThrownBy(() -> serializer.fromBinary(new byte[0], "F2")).hasMessageContaining("newer");
        assertThatThrownBy(() -> Operations.decode(Wire.Operation.getDefaultInstance()))
                .hasMessageContaining("older version");
    }
}
