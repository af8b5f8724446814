package dunlin.resp.command;

import static org.awaitility.Awaitility.await;

import dunlin.resp.SharedNodeTest;
import java.io.IOException;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ExpiryCommandsTest extends SharedNodeTest {
    @ParameterizedTest
    @ValueSource(ints = {1, 3})
    void conditionsAndTimesAreAsInRedis(int partitions) throws IOException {
        expect("""
                EXPIRE KEY 100 => :0
                PERSIST KEY => :0
                EXPIRETIME KEY => :-2
                VADD KEY VALUES 1 1 a XPARTITIONS %d => :1
                TTL KEY => :-1
                PERSIST KEY => :0
                EXPIRE KEY 100 XX => :0
                EXPIRE KEY 100 GT => :0
                EXPIREAT KEY 4000000000 LT => :1
                EXPIRE KEY 100 NX => :0
                PEXPIREAT KEY 4000000000001 lt => :0
                PEXPIREAT KEY 4000000000600 GT XX => :1
                VADD KEY VALUES 1 1 b => :1
                PEXPIRETIME KEY => :4000000000600
                EXPIRETIME KEY => :4000000001
                PERSIST KEY => :1
                PTTL KEY => :-1
                EXPIRE KEY 1000099 => :1
                TTL KEY => :10000...
                EXPIREAT KEY 1 => :1
                EXISTS KEY => :0
                VADD KEY VALUES 2 1 1 a => :1
                TTL KEY => :-1
                EXPIRE KEY 0 => :1
                VCARD KEY => :0""".formatted(partitions));
    }

    @Test
    void badValuesAreRefusedAndChangeNothing() throws IOException {
        expect("""
                VADD KEY VALUES 1 1 a XPARTITIONS 0 => -ERR invalid XPARTITIONS: it must be from 1 to 64
                VADD KEY VALUES 1 1 a XPARTITIONS 65 => -ERR invalid XPARTITIONS...
                VADD KEY VALUES 1 -1 a XPARTITIONS 2 XPREQ8 => -ERR invalid vector specification...
                EXISTS KEY => :0
                VADD KEY VALUES 1 1 a => :1
                VADD KEY VALUES 1 1 b XPARTITIONS 2 => -ERR asked number of partitions mismatch with existing vector set
                EXPIRE KEY -1 => -ERR invalid expire time in 'expire' command: it cannot be negative...
                PEXPIRE KEY 9223372036854775807 => -ERR invalid expire time in 'pexpire' command...
                EXPIRE KEY 1.5 => -ERR value is not an integer or out of range
                EXPIRE KEY 1 NX GT => -ERR NX and XX, GT or LT options at the same time are not compatible
                EXPIRE KEY 1 GT LT => -ERR GT and LT options at the same time are not compatible
                EXPIRE KEY 1 SOON => -ERR Unsupported option 'SOON'
                TTL KEY => :-1
                VCARD KEY => :1""");
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 3})
    void setIsGoneFromEveryViewTheMomentThatItExpires(int partitions) throws IOException {
        expect("VADD KEY VALUES 1 1 a XPARTITIONS %d => :1\nVCARD KEY => :1\nPEXPIRE KEY 30 => :1"
                .formatted(partitions));
        long due = System.currentTimeMillis() + 30;
        await().pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(1))
                .until(() -> System.currentTimeMillis() >= due);
        expect("""
                VSIM KEY VALUES 1 1 => *[]
                VISMEMBER KEY a => :0
                KEYS KEY => *[]
                TTL KEY => :-2
                PERSIST KEY => :0
                DEL KEY => :0""");
    }
}
