package dunlin.diskann.filter;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dunlin.diskann.Bytes;
import dunlin.diskann.Language;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

class FilterFuzzTest {

    @Provide
    Arbitrary<byte[]> filterLike() {
        return joined(". .a .b.c ( ) [ ] , ' \" \\ 1 -2 0.5 1e e - + * ** / % < <= == != = ! not and or && || in ?? ?"
                + " null true 'x' é \r\n \0 \t");
    }

    @Provide
    Arbitrary<byte[]> jsonLike() {
        return joined("{ } [ ] : , {\"a\": {\"b\": \"c\": \"x\" \" \\ \\u12 \\ud800 1 -0 1e999 - null tru é \0");
    }

    @Property(tries = 20_000, seed = "1")
    void anyRunOfTokensIsEvaluatedOrRefusedWithAPosition(@ForAll("filterLike") byte[] text) {
        checkFilter(text);
    }

    @Property(tries = 3000, seed = "2")
    void anyBytesAreEvaluatedOrRefusedWithAPosition(@ForAll byte[] text) {
        checkFilter(text);
    }

    @Property(tries = 10_000, seed = "3")
    void noAttributesDisturbTheirNeighbours(@ForAll("jsonLike") byte[] attributes, @ForAll byte[] noise) {
        var history = new History();
        history.set(0, Bytes.wrap(attributes));
        history.set(1, Bytes.wrap(noise));
        history.set(2, "{\"a\":77}");
        var filter = Filter.parse(Bytes.utf8(".a == 77 and (.b.c ?? 1)"), 100, 10);
        assertThat(new AttributeColumns(WordSource.of(Language.STANDARD)).matches(filter, history.now()))
                .containsExactly(0b100);
    }

    private static void checkFilter(byte[] text) {
        Filter filter;
        try {
            filter = Filter.parse(Bytes.wrap(text), 200, 4);
        } catch (FilterException refusal) {
            assertThat(refusal.position()).isBetween(0, text.length);
            assertThat(refusal.getMessage()).matches("syntax error in FILTER expression[ -~]+");
            return;
        }
        var history = new History();
        history.set(1, "{\"a\":[1,\"x\"],\"b\":{\"c\":\"x\"}}");
        assertThat(new AttributeColumns(WordSource.of(Language.STANDARD)).matches(filter, history.now())[0])
                .isIn(0L, 0b10L);
    }

    private static Arbitrary<byte[]> joined(String tokens) {
        return Arbitraries.of(tokens.split(" ", -1))
                .list()
                .ofMaxSize(12)
                .map(parts -> String.join("", parts).getBytes(UTF_8));
    }
}
