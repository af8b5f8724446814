package dunlin.resp.command;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dunlin.node.NodeProcess;
import dunlin.resp.SharedNodeTest;
import java.io.IOException;
import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.Protocol;

class VectorCommandsTest extends SharedNodeTest {

    private void addCompassPoints() throws IOException {
        expect("""
                VADD KEY VALUES 2 1 0 east SETATTR {"n":1} => :1
                VADD KEY VALUES 2 0 1 north => :1
                VADD KEY VALUES 2 -1 0 west SETATTR {"n":3} => :1
                """);
    }

    @Test
    void searchRepliesAreFlatInResp2AndMapsInResp3() throws IOException {
        addCompassPoints();
        expect("""
                VSIM KEY ELE east => *[$east $north $west]
                vsim KEY values 2 5 0 withscores count 2 => *[$east $1 $north $0.5]
                VSIM KEY ELE east WITHATTRIBS WITHSCORES COUNT 2 => *[$east $1 ${"n":1} $north $0.5 $nil]
                HELLO 3 => %[$server...
                VSIM KEY ELE east COUNT 1 => *[$east]
                VSIM KEY ELE east WITHSCORES COUNT 2 => %[$east ,1 $north ,0.5]
                VSIM KEY ELE east WITHATTRIBS COUNT 2 => %[$east ${"n":1} $north _nil]
                VSIM KEY ELE east WITHATTRIBS WITHSCORES COUNT 2 => %[$east *[,1 ${"n":1}] $north *[,0.5 _nil]]
                VSIM KEY ELE east WITHSCORES FILTER .n>5 => %[]
                VSIM KEY:none ELE east WITHSCORES => *[]
                """);
    }

    @Test
    void searchOptionsNarrowTheResults() throws IOException {
        addCompassPoints();
        expect("""
                VSIM KEY ELE east EPSILON 0.6 => *[$east $north]
                VSIM KEY ELE east EPSILON inf TRUTH NOTHREAD EF 1 => *[$east $north $west]
                VSIM KEY ELE east FILTER .n==1 FILTER .n==3 FILTER-EF 100 => *[$west]
                VSIM KEY XB8 \0\1 => *[$north $east $west]
                """);
    }

    @Test
    void searchReportsTheKeyThenTheQueryThenTheOptions() throws IOException {
        addCompassPoints();
        expect("""
                VSIM KEY:none WHAT a => *[]
                VSIM KEY:none ELE a COUNT 0 => *[]
                VSIM KEY WHAT a => -ERR invalid vector specification: expected FP32 blob...
                VSIM KEY ELE south WHAT => -ERR element not found in set
                VSIM KEY VALUES 1 1 WHAT => -ERR Vector dimension mismatch - got 1 but set has 2
                VSIM KEY ELE east WHAT => -ERR syntax error in VSIM command: 'WHAT' is unknown
                VSIM KEY ELE east COUNT => -ERR syntax error in VSIM command: 'COUNT' needs a value
                VSIM KEY ELE east COUNT 0 => -ERR invalid COUNT: it must be a whole number from 1 to 1000000
                VSIM KEY ELE east EF 0 => -ERR invalid EF: it must be a whole number from 1 to 1000000
                VSIM KEY ELE east EF 1000001 => -ERR invalid EF: the limit is 1000000
                VSIM KEY ELE east EPSILON nan => -ERR invalid EPSILON: it must be a number above 0
                VSIM KEY ELE east FILTER-EF 0 => -ERR invalid FILTER-EF: it must be a whole number from 1 to 1000000
                VSIM KEY ELE east FILTER .n> => -ERR syntax error in FILTER expression...
                VSIM KEY ELE east COUNT 4294967297 => -ERR invalid COUNT: the limit is 1000000
                VRANDMEMBER KEY -4294967297 => -ERR invalid COUNT: the limit is 1000000
                """);
    }

    @Test
    void refusedAddCreatesNothing() throws IOException {
        expect("""
                VADD KEY VALUES 2 1 1 => -ERR wrong number of arguments for 'VADD' command
                VADD KEY VALUES 2 1 x a => -ERR invalid vector specification: 'x' is not a finite number
                VADD KEY VALUES 2 1 nan a => -ERR invalid vector specification: 'nan' is not a finite number
                VADD KEY VALUES 2 1 inf a => -ERR invalid vector specification: 'inf' is not a finite number
                VADD KEY VALUES 2 1 1e39 a => -ERR invalid vector specification: '1e39' is beyond the range of float32
                VADD KEY VALUES 2000000000 1 a => -ERR invalid vector specification: VALUES takes a count of at least 1...
                VADD KEY FP32 abc a => -ERR invalid vector specification: an FP32 blob has 4 bytes...
                VADD KEY XB8  a => -ERR invalid vector specification: a vector needs at least one dimension
                VADD KEY REDUCE 2 FP32 => -ERR invalid vector specification: expected FP32 blob...
                VADD KEY REDUCE 3 VALUES 2 1 1 a => -ERR invalid vector specification: REDUCE cannot exceed...
                VADD KEY REDUCE 1 XB8 ab a XPREQ8 => -ERR XPREQ8 stores bytes as they are...
                VADD KEY VALUES 1 1 a M 3 => -ERR invalid M: it must be from 4 to 4096
                VADD KEY VALUES 1 1 a EF x => -ERR invalid EF: it must be a whole number from 1 to 1000000
                VADD KEY VALUES 1 1 a SETATTR => -ERR invalid option after element: 'SETATTR' needs a value
                VADD KEY VALUES 1 1 a SETATR {} => -ERR invalid option after element: 'SETATR' is unknown
                VADD KEY VALUES 1 1 a XDISTANCE_METRIC taxi => -ERR invalid XDISTANCE_METRIC...
                EXISTS KEY => :0
                """);
    }

    @Test
    void addTakesTheSettingsAndAttributesThatItOmits() throws IOException {
        expect("""
                VADD KEY VALUES 2 0 0 a BIN M 8 EF 50 XDISTANCE_METRIC l2 CAS SETATTR {} => :1
                VADD KEY VALUES 2 3 0 b => :1
                VADD KEY VALUES 2 0 0 a => :0
                VGETATTR KEY a => ${}
                VSIM KEY ELE a WITHSCORES => *[$a $1 $b $0.25]
                VADD KEY VALUES 2 0 0 c Q8 => -ERR asked quantization mismatch with existing vector set
                VADD KEY VALUES 2 0 0 c M 16 => -ERR asked M value mismatch with existing vector set
                VADD KEY VALUES 2 0 0 c XDISTANCE_METRIC IP => -ERR...
                """);
        assertThat(wire.call("VINFO " + key))
                .startsWith("*[+quant-type +bin +hnsw-m :8 +vector-dim :2 +projection-input-dim :0 +size :2"
                        + " +attributes-count :1 +distance-metric +l2 +build-exploration-factor :50 +pending :");
    }

    @Test
    void reduceMustAgreeWithTheSet() throws IOException {
        expect("""
                VADD KEY VALUES 2 1 0 a => :1
                VADD KEY REDUCE 1 VALUES 2 1 0 b => -ERR cannot add projection to existing set without projection
                VADD KEY REDUCE 2 VALUES 3 1 0 0 b => -ERR Vector dimension mismatch - got 3 but set has 2
                VADD KEY:r REDUCE 2 VALUES 3 1 0 0 a => :1
                VADD KEY:r REDUCE 1 VALUES 3 1 0 0 b => -ERR Vector dimension mismatch - got 3 but set has 2
                VADD KEY:r VALUES 3 -1 0 0 b => :1
                VSIM KEY:r VALUES 3 -2 0 0 => *[$b $a]
                """);
    }

    @Test
    void rawEmbeddingsHaveTheLayoutOfTheirQuantizer() throws IOException {
        expect("""
                VADD KEY:f VALUES 2 0 -2 a NOQUANT => :1
                VEMB KEY:f a RAW => *[+f32 $\0\0\0\0\0\0\200\277 $2]
                VADD KEY:q VALUES 5 2 -1 1 -1 3 a => :1
                VEMB KEY:q a RAW => *[+int8 $\125\326\052\326\177 $4 $0.75]
                VEMB KEY:q a => *[$2 $-1 $1 $-1 $3]
                VADD KEY:q VALUES 5 0 0 0 0 0 zero => :1
                VEMB KEY:q zero RAW => *[+int8 $\0\0\0\0\0 $1 $0]
                VADD KEY:b VALUES 3 0 -3 4 a BIN => :1
                VEMB KEY:b a RAW => *[+bin $\4\0\0\0\0\0\0\0 $5]
                VADD KEY:x XB8 \0\377 a XPREQ8 => :1
                VEMB KEY:x a RAW => *[+xpreq8 $\0\377 $255]
                VEMB KEY:x a => *[$0 $255]
                VEMB KEY:x b RAW => $nil
                VEMB KEY:x a RAW RAW => -ERR invalid option: only RAW may follow the element
                """);
    }

    @Test
    void rangesAreInNameOrder() throws IOException {
        addCompassPoints();
        expect("""
                VRANGE KEY - + => *[$east $north $west]
                VRANGE KEY (east + 1 => *[$north]
                VRANGE KEY [east (west -1 => *[$east $north]
                VRANGE KEY [west [east => *[]
                VRANGE KEY - + 0 => *[]
                VRANGE KEY - + 99999999999 => *[$east $north $west]
                VRANGE KEY + - => -ERR '-' can only be used as first argument, '+' only as second
                VRANGE KEY [ + => -ERR invalid start range format: use [name, (name, - or +
                VRANGE KEY - x => -ERR invalid end range format: use [name, (name, - or +
                VRANGE KEY x + x => -ERR invalid COUNT value: it must be a whole number
                """);
    }

    @Test
    void hnswSetHasLayersAsRedisShowsThem() throws IOException {
        expect("""
                VADD KEY VALUES 2 1 0 first XINDEX btree => -ERR invalid XINDEX: use GRAPH, FLAT, HNSW, IVF-PQ or SCANN
                VADD KEY VALUES 2 1 0 first XINDEX hnsw M 4 XDISTANCE_METRIC L2 => :1
                VADD KEY VALUES 2 1 0 first XINDEX ivf-pq => -ERR asked index kind mismatch with existing vector set
                """);
        try (Jedis jedis = NodeProcess.shared().jedis()) {
            String key = "layers-" + UUID.randomUUID();
            jedis.sendCommand(
                    Protocol.Command.VADD,
                    key,
                    "VALUES",
                    "2",
                    "0",
                    "0",
                    "e0",
                    "XINDEX",
                    "HNSW",
                    "M",
                    "4",
                    "XDISTANCE_METRIC",
                    "L2");
            IntStream.range(1, 47).forEach(i -> jedis.vadd(key, new float[] {i % 7, i / 7}, "e" + i));
            await().until(() -> ((List<?>) jedis.sendCommand(Protocol.Command.VINFO, key))
                    .reversed()
                    .get(2)
                    .equals(0L));
            List<?> info = (List<?>) jedis.sendCommand(Protocol.Command.VINFO, key);
            assertThat(new String((byte[]) info.get(10), UTF_8) + " " + info.get(11))
                    .isEqualTo("max-level 2");
            // The two nodes of the top layer have only each other there.
            assertThat(IntStream.range(0, 47)
                            .mapToObj(i -> jedis.vlinks(key, "e" + i))
                            .filter(layers -> layers.size() == 3))
                    .hasSize(2)
                    .allMatch(layers ->
                            layers.getFirst().size() == 1 && layers.getLast().size() > 1);
        }
    }

    @Test
    void missingKeyHasTheNullOfEachCommand() throws IOException {
        expect("""
                VINFO KEY => *nil
                VLINKS KEY a => $nil
                VRANDMEMBER KEY => $nil
                VRANDMEMBER KEY -3 => *[]
                VDIM KEY => -ERR key does not exist
                VCARD KEY => :0
                VSETATTR KEY a {} => :0
                MEMORY USAGE KEY => $nil
                HELLO 3 => %[...
                VINFO KEY => _nil
                VREM KEY a => #f
                """);
    }

    @Test
    void keysAndNamesAreAnyBytes() throws IOException {
        String oddKey = key + "\0\377\r\n |";
        wire.sendWords("VADD", oddKey, "VALUES", "1", "1", "\r\n\376")
                .sendWords("VADD", oddKey, "VALUES", "1", "1", "");
        wire.sendWords("VSIM", oddKey, "ELE", "").sendWords("KEYS", key + "*");
        assertThat(wire.read(4)).containsExactly(":1", ":1", "*[$ $\r\n\376]", "*[$" + oddKey + "]");
    }
}
