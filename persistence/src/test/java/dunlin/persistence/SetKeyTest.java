package dunlin.persistence;

import static org.assertj.core.api.Assertions.assertThat;

import dunlin.diskann.Bytes;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SetKeyTest {
    /** The first is the check value of CRC-16/XMODEM; the others are Redis Cluster's slots, of which there are 16,384. */
    @ParameterizedTest
    @CsvSource({"123456789, 0x31C3", "foo, 12182", "bar, 5061", "hello, 866", "'', 0"})
    void slotIsTheLowBitsOfTheCrc(String name, int crc) {
        assertThat(slot(name)).isEqualTo(crc % SetKey.SLOTS);
    }

    @ParameterizedTest
    @CsvSource({"{foo}.a, foo", "x{bar}{foo}, bar", "x{{bar}}, {bar", "}{foo}, foo"})
    void firstTagAloneDecidesTheSlot(String name, String tag) {
        assertThat(slot(name)).isEqualTo(slot(tag));
    }

    @Test
    void emptyOrUnclosedTagIsNoTag() {
        assertThat(slot("foo{}{bar}")).isEqualTo(8363 % SetKey.SLOTS);
        assertThat(slot("{bar")).isEqualTo(4015 % SetKey.SLOTS);
    }

    @Test
    void idCarriesAnyBytesAndNothingThatPekkoForbids() {
        byte[] bytes = new byte[256];
        IntStream.range(0, bytes.length).forEach(i -> bytes[i] = (byte) i);
        for (SetKey key : List.of(new SetKey(15, Bytes.wrap(bytes)), new SetKey(0, Bytes.EMPTY))) {
            assertThat(key.id()).matches("[0-9]+:[\\w-]*");
            assertThat(SetKey.fromId(key.id())).isEqualTo(key);
        }
    }

    @Test
    void labelCannotBreakALogLine() {
        assertThat(new SetKey(3, Bytes.utf8("café 'a+b'\n")).label()).isEqualTo("'caf%C3%A9%20%27a%2Bb%27%0A' in db 3");
    }

    private static int slot(String name) {
        return new SetKey(0, Bytes.utf8(name)).slot();
    }
}
