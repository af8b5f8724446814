package dunlin.resp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dunlin.node.NodeProcess;
import io.lettuce.core.ClientOptions;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisURI;
import io.lettuce.core.VAddArgs;
import io.lettuce.core.VSimArgs;
import io.lettuce.core.api.sync.RedisCommands;
import io.lettuce.core.codec.StringCodec;
import io.lettuce.core.output.ValueListOutput;
import io.lettuce.core.protocol.CommandArgs;
import io.lettuce.core.protocol.ProtocolKeyword;
import io.lettuce.core.protocol.ProtocolVersion;
import io.lettuce.core.vector.QuantizationType;
import io.lettuce.core.vector.RawVector;
import io.lettuce.core.vector.VSimScoreAttribs;
import io.lettuce.core.vector.VectorMetadata;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

@ParameterizedClass
@EnumSource(ProtocolVersion.class)
class LettuceTest {
    private final String key = Wire.freshKey();
    private final RedisClient client;
    private final RedisCommands<String, String> lettuce;

    /** What Lettuce has no method for. */
    private enum Other implements ProtocolKeyword {
        VRANGE;

        @Override
        public byte[] getBytes() {
            return name().getBytes(UTF_8);
        }
    }

    LettuceTest(ProtocolVersion protocol) {
        client = RedisClient.create(RedisURI.builder()
                .withHost("127.0.0.1")
                .withPort(NodeProcess.shared().respPort())
                .withDatabase(2)
                .withClientName("lettuce")
                .build());
        client.setOptions(ClientOptions.builder().protocolVersion(protocol).build());
        lettuce = client.connect().sync();
    }

    @BeforeEach
    void addElements() {
        VAddArgs options = new VAddArgs()
                .checkAndSet(true)
                .quantizationType(QuantizationType.Q8)
                .explorationFactor(60L)
                .maxNodes(8L)
                .attributes("{\"n\":1}");
        assertThat(lettuce.vadd(key, "x", options, 4.0, 0.0, 0.0)).isTrue();
        assertThat(lettuce.vadd(key, "y", 0.0, 1.0, 0.0)).isTrue();
        assertThat(lettuce.vadd(key, "-x", -1.0, 0.0, 0.0)).isTrue();
    }

    @AfterEach
    void disconnect() {
        client.shutdown();
    }

    @Test
    void elementsAreUpdatedAndRemoved() {
        assertThat(lettuce.vadd(key, "y", 0.5, 2.0, -1.0)).isFalse();
        assertThat(lettuce.vemb(key, "y")).containsExactly(0.5, 2.0, -1.0);
        assertThat(lettuce.vsetattr(key, "y", "{}")).isTrue();
        assertThat(lettuce.vgetattr(key, "y")).isEqualTo("{}");
        assertThat(lettuce.vClearAttributes(key, "y")).isTrue();
        assertThat(lettuce.vgetattr(key, "y")).isNull();
        assertThat(lettuce.vrem(key, "y")).isTrue();
        assertThat(lettuce.vismember(key, "y")).isFalse();
        assertThat(lettuce.vcard(key)).isEqualTo(2);
    }

    @Test
    void searchesTakeEveryOption() {
        assertThat(lettuce.vsim(key, 1.0, 0.0, 0.0)).containsExactly("x", "y", "-x");
        assertThat(lettuce.vsim(
                        key, new VSimArgs().count(1L).explorationFactor(20L).noThread(), "y"))
                .containsExactly("y");
        assertThat(lettuce.vsimWithScore(key, new VSimArgs().epsilon(0.6).truth(), "x"))
                .isEqualTo(Map.of("x", 1.0, "y", 0.5));
        Map<String, VSimScoreAttribs> filtered = lettuce.vsimWithScoreWithAttribs(
                key, new VSimArgs().filter(".n == 1").filterEfficiency(50L), "y");
        assertThat(filtered).containsOnlyKeys("x");
        assertThat(filtered.get("x").getScore()).isEqualTo(0.5);
        assertThat(filtered.get("x").getAttributes()).isEqualTo("{\"n\":1}");
    }

    @Test
    void setCanBeInspected() {
        VectorMetadata info = lettuce.vinfo(key);
        assertThat(info.getType()).isEqualTo(QuantizationType.Q8);
        assertThat(List.of(info.getDimensionality(), info.getSize(), info.getMaxNodes()))
                .containsExactly(3, 3, 8);
        RawVector raw = lettuce.vembRaw(key, "x");
        assertThat(List.of(raw.beforeNormalization(), raw.getQuantizationRange()))
                .containsExactly(4.0, 1.0);
        assertThat(lettuce.vrandmember(key)).isIn("x", "y", "-x");
        assertThat(lettuce.vrandmember(key, -7)).hasSize(7);
        await().untilAsserted(() -> assertThat(lettuce.vlinks(key, "x")).contains("y"));
        assertThat(lettuce.vlinksWithScores(key, "x")).containsEntry("y", 0.5);
        CommandArgs<String, String> range =
                new CommandArgs<>(StringCodec.UTF8).addKey(key).add("[x").add("+");
        assertThat(lettuce.dispatch(Other.VRANGE, new ValueListOutput<>(StringCodec.UTF8), range))
                .containsExactly("x", "y");
    }

    @Test
    void reducedSetIsMadeInATransaction() {
        lettuce.multi();
        lettuce.vadd(key + ":r", 2, "a", 1.0, 2.0, 3.0, 4.0);
        lettuce.vdim(key + ":r");
        assertThat(lettuce.exec()).containsExactly(true, 2L);
    }
}
