package dunlin.resp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dunlin.diskann.Vector;
import dunlin.node.NodeProcess;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;
import redis.clients.jedis.AbstractTransaction;
import redis.clients.jedis.DefaultJedisClientConfig;
import redis.clients.jedis.Pipeline;
import redis.clients.jedis.RedisClient;
import redis.clients.jedis.RedisProtocol;
import redis.clients.jedis.Response;
import redis.clients.jedis.exceptions.JedisDataException;
import redis.clients.jedis.params.VAddParams;
import redis.clients.jedis.params.VSimParams;
import redis.clients.jedis.resps.RawVector;
import redis.clients.jedis.resps.VSimScoreAttribs;
import redis.clients.jedis.resps.VectorInfo;

@ParameterizedClass
@EnumSource(RedisProtocol.class)
class JedisTest {
    private static final float[] EAST = {2, 0};

    private final String key = Wire.freshKey();
    private final RedisClient jedis;

    JedisTest(RedisProtocol protocol) {
        jedis = RedisClient.builder()
                .hostAndPort("127.0.0.1", NodeProcess.shared().respPort())
                .clientConfig(DefaultJedisClientConfig.builder()
                        .protocol(protocol)
                        .database(1)
                        .clientName("jedis")
                        .socketTimeoutMillis(60_000)
                        .build())
                .build();
    }

    @BeforeEach
    void addElements() {
        assertThat(jedis.vadd(
                        key,
                        EAST,
                        "east",
                        new VAddParams().cas().q8().ef(60).m(8).setAttr("{\"n\":1}")))
                .isTrue();
        assertThat(jedis.vaddFP32(key, Vector.of(0, 1).toLittleEndian(), "north"))
                .isTrue();
        assertThat(jedis.vadd(key, new float[] {-1, 0}, "west")).isTrue();
    }

    @AfterEach
    void disconnect() {
        jedis.close();
    }

    @Test
    void elementsAreUpdatedAndRemoved() {
        assertThat(jedis.vadd(key, new float[] {-0.25f, 3}, "west")).isFalse();
        assertThat(jedis.vemb(key, "west")).containsExactly(-0.25, 3.0);
        assertThat(jedis.vsetattr(key, "west", "{\"n\":3}")).isTrue();
        assertThat(jedis.vgetattr(key, "west")).isEqualTo("{\"n\":3}");
        assertThat(jedis.vismember(key, "west")).isTrue();
        assertThat(jedis.vrem(key, "west")).isTrue();
        assertThat(jedis.vismember(key, "west")).isFalse();
        assertThat(jedis.vgetattr(key, "west")).isNull();
        assertThat(jedis.vcard(key)).isEqualTo(2);
        assertThatThrownBy(() -> jedis.vadd(key, new float[] {1}, "short"))
                .isInstanceOf(JedisDataException.class)
                .hasMessageContaining("dimension mismatch");
    }

    @Test
    void searchesTakeEveryOption() {
        assertThat(jedis.vsim(key, EAST)).containsExactly("east", "north", "west");
        assertThat(jedis.vsimByElement(
                        key, "west", new VSimParams().count(2).ef(20).noThread()))
                .containsExactly("west", "north");
        assertThat(jedis.vsimWithScores(key, EAST, new VSimParams().epsilon(0.6).truth()))
                .isEqualTo(Map.of("east", 1.0, "north", 0.5));
        Map<String, VSimScoreAttribs> filtered = jedis.vsimByElementWithScoresAndAttribs(
                key, "north", new VSimParams().filter(".n == 1").filterEf(50));
        assertThat(filtered).isEqualTo(Map.of("east", new VSimScoreAttribs(0.5, "{\"n\":1}")));
    }

    @Test
    void setCanBeInspected() {
        VectorInfo info = jedis.vinfo(key);
        assertThat(List.of(info.getType(), info.getSize(), info.getMaxNodes(), info.getAttributesCount()))
                .isEqualTo(List.of("int8", 3L, 8L, 1L));
        assertThat(jedis.vembRaw(key, "east")).isEqualTo(new RawVector("int8", new byte[] {127, 0}, 2.0, 1.0));
        assertThat(jedis.vrandmember(key)).isIn("east", "north", "west");
        assertThat(jedis.vrandmember(key, 5)).containsExactlyInAnyOrder("east", "north", "west");
        assertThat(jedis.vrandmember(key, -5)).hasSize(5);
        await().until(() -> jedis.vinfo(key).getVectorInfo().get("pending").equals(0L));
        assertThat(jedis.vlinks(key, "east"))
                .singleElement()
                .satisfies(layer -> assertThat(layer).contains("north"));
        assertThat(jedis.vlinksWithScores(key, "east").getFirst()).containsEntry("north", 0.5);
        Object range = jedis.sendCommand(() -> "VRANGE".getBytes(UTF_8), key, "(north", "+");
        assertThat(range)
                .isInstanceOfSatisfying(
                        List.class,
                        names -> assertThat(names.toArray()).containsExactly((Object) "west".getBytes(UTF_8)));
    }

    @Test
    void reducedSetTakesQueriesOfTheInputSize() {
        float[] vector = {1, 2, 3, 4};
        assertThat(jedis.vadd(key + ":r", vector, "a", 2, new VAddParams().noQuant()))
                .isTrue();
        assertThat(jedis.vdim(key + ":r")).isEqualTo(2);
        assertThat(jedis.vsim(key + ":r", vector)).containsExactly("a");
    }

    @Test
    void pipelinesAndTransactionsWork() {
        try (Pipeline pipeline = jedis.pipelined()) {
            IntStream.range(0, 500).forEach(i -> pipeline.vadd(key, new float[] {i, 1}, "e" + i));
            Response<Long> size = pipeline.vcard(key);
            pipeline.sync();
            assertThat(size.get()).isEqualTo(503);
        }
        try (AbstractTransaction transaction = jedis.multi()) {
            transaction.vrem(key, "east");
            transaction.vcard(key);
            transaction.del(key);
            assertThat(transaction.exec()).containsExactly(true, 502L, 1L);
        }
    }
}
