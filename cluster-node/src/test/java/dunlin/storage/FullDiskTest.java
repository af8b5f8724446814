package dunlin.storage;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.exceptions.JedisDataException;
import redis.clients.jedis.params.VAddParams;

class FullDiskTest extends StorageSuite {
    private final Ledger big = new Ledger("big", 2048);
    private int added;

    @Test
    void onAFullDiskWritesAreRefusedReadsGoOnAndTheNodeRecovers() throws IOException {
        try (SmallDiskNode node = new SmallDiskNode(folder, tables.url())) {
            try (Jedis jedis = connect(node.respPort())) {
                jedis.vadd("spare", new float[] {1, 2}, "e");
                assertThatThrownBy(() -> IntStream.range(0, 2000).forEach(_ -> add(jedis)))
                        .isInstanceOf(JedisDataException.class)
                        .hasMessageStartingWith("MISCONF")
                        .hasMessageContaining("disk");
                assertThat(added).isGreaterThan(50);
                checkAll(jedis);
                if (node.hasTmpfs) {
                    assertThat(jedis.del("spare"))
                            .as("a delete, which may use the reserve")
                            .isOne();
                }
            }

            node.makeRoom();

            try (Jedis jedis = connect(node.respPort())) {
                eventuallyAccepted(() -> add(jedis));
                IntStream.range(0, 40).forEach(_ -> add(jedis));
                checkAll(jedis);
            }
        }
    }

    private void add(Jedis jedis) {
        var sparse = new VAddParams().m(4).ef(8);
        assertThat(jedis.vaddFP32("big", big.vector(added).toLittleEndian(), Ledger.name(added), sparse))
                .isTrue();
        added++;
    }

    private void checkAll(Jedis jedis) {
        assertThat(jedis.vcard("big")).isEqualTo(added);
        for (int i = added - 1; i >= 0; i -= 50) {
            assertThat(jedis.vsim("big", big.vector(i).array()).getFirst()).isEqualTo(Ledger.name(i));
        }
    }
}
