package dunlin.resp.protocol;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dunlin.resp.Wire;
import io.netty.buffer.Unpooled;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.IntSupplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;

class RequestDecoderTest {
    private static final int LIMIT = 4096;

    /** The words of each request, and then the error if there is one. */
    private static List<Object> decode(String stream, IntSupplier pieceLength) {
        RequestDecoder decoder = new RequestDecoder(LIMIT);
        byte[] bytes = stream.getBytes(ISO_8859_1);
        List<Object> found = new ArrayList<>();
        try {
            for (int at = 0; at < bytes.length; ) {
                int length = Math.min(pieceLength.getAsInt(), bytes.length - at);
                decoder.feed(Unpooled.wrappedBuffer(bytes, at, length));
                at += length;
                for (Request request = decoder.next(); request != null; request = decoder.next()) {
                    found.add(words(request.copy()));
                }
                assertThat(decoder.footprint()).isLessThan(256 + 4L * at);
            }
        } catch (BrokenFrame broken) {
            found.add(broken.getMessage());
        }
        return found;
    }

    private static List<Object> decode(String stream) {
        return decode(stream, () -> Integer.MAX_VALUE);
    }

    private static List<Object> decodeInPieces(String stream, long seed) {
        Random random = new Random(seed);
        int longest = 1 << random.nextInt(8);
        return decode(stream, () -> 1 + random.nextInt(longest));
    }

    private static List<String> words(Request request) {
        return IntStream.range(0, request.size())
                .mapToObj(word -> new String(request.bytes(word).array(), ISO_8859_1))
                .toList();
    }

    private static Arbitrary<String> anyBytes(int longest) {
        return Arbitraries.strings().withCharRange('\0', '\u00ff').ofMaxLength(longest);
    }

    @Provide
    Arbitrary<List<List<String>>> commands() {
        return Arbitraries.oneOf(anyBytes(60), Arbitraries.of("", "\r\n", "$1\r\n", "*1\r\n"))
                .list()
                .ofMinSize(1)
                .ofMaxSize(40)
                .list()
                .ofMaxSize(6);
    }

    /** Noise that looks enough like RESP to get deep into the decoder. */
    @Provide
    Arbitrary<String> noise() {
        Arbitrary<String> fragments = Arbitraries.of(
                "*",
                "$",
                "\r\n",
                "\r",
                "\n",
                "-",
                "0",
                "1",
                "2",
                "*2\r\n",
                "*1\r\n",
                "$1\r\na\r\n",
                "$0\r\n\r\n",
                "2147483647",
                "9223372036854775807",
                "\"",
                "'",
                "\\",
                "\\x4",
                " ",
                "PING");
        return Arbitraries.oneOf(fragments, fragments, fragments, anyBytes(4))
                .list()
                .ofMaxSize(30)
                .map(parts -> String.join("", parts));
    }

    @Property(seed = "11", tries = 300)
    void commandsComeOutAsTheyWentInHoweverTheyAreSplit(
            @ForAll("commands") List<List<String>> commands, @ForAll long seed) {
        String stream = commands.stream().map(Wire::encode).collect(Collectors.joining());
        assertThat(decodeInPieces(stream, seed)).isEqualTo(commands);
    }

    @Property(seed = "12", tries = 5000)
    void noiseDecodesTheSameHoweverItIsSplit(@ForAll("noise") String stream, @ForAll long seed) {
        assertThat(decodeInPieces(stream, seed)).isEqualTo(decode(stream));
    }

    @Property(seed = "13", tries = 500)
    void damageNeverAffectsTheCommandsBeforeIt(@ForAll("commands") List<List<String>> commands, @ForAll long seed) {
        Random random = new Random(seed);
        StringBuilder damaged = new StringBuilder(Wire.encode(List.of("VADD", "key", "FP32", "abcd", "name")));
        damaged.setCharAt(random.nextInt(damaged.length()), (char) random.nextInt(256));
        String stream = commands.stream().map(Wire::encode).collect(Collectors.joining()) + damaged;
        assertThat(decodeInPieces(stream, seed)).isEqualTo(decode(stream));
        assertThat(decode(stream).subList(0, commands.size())).isEqualTo(commands);
    }

    @Test
    void lengthPrefixesAllocateNothing() {
        RequestDecoder decoder = new RequestDecoder(1 << 30);
        decoder.feed(Unpooled.copiedBuffer("*1000000\r\n$1000000000\r\nabc", ISO_8859_1));
        assertThat(decoder.next()).isNull();
        assertThat(decoder.footprint()).isLessThan(1024);
    }

    @Test
    void limitCountsTheWholeRequest() {
        String fits = Wire.encode(List.of("x".repeat(LIMIT - 13)));
        assertThat(fits).hasSize(LIMIT);
        assertThat(decode(fits + fits)).hasSize(2).allMatch(List.class::isInstance);
        String tooLarge = "invalid bulk length: the limit on a request is 4096 bytes";
        assertThat(decode(Wire.encode(List.of("x".repeat(LIMIT - 12))))).containsExactly(tooLarge);
        assertThat(decode(Wire.encode(Collections.nCopies(LIMIT, "")))).containsExactly(tooLarge);
    }

    @Test
    void inlineCommandsTakeQuotesAndEscapes() {
        assertThat(decode("\r\n  a\t\"b\\x41\\n\\q \\xZ\" 'c\\'\\n' d\"e f\" \"\"\r\ng\n"))
                .containsExactly(List.of("a", "bA\nq xZ", "c'\\n", "de f", ""), List.of("g"));
        assertThat(decode("a \"b\"c\n")).containsExactly("unbalanced quotes in request");
        assertThat(decode("a 'b\n")).containsExactly("unbalanced quotes in request");
    }
}
