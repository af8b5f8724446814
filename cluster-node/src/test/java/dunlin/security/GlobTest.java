package dunlin.security;

import static org.assertj.core.api.Assertions.assertThat;

import dunlin.diskann.Bytes;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GlobTest {

    private static boolean matches(String pattern, String text) {
        return new Glob(Bytes.utf8(pattern), text.length()).matches(Bytes.utf8(text));
    }

    @Property(seed = "31", tries = 3000)
    void starsAndMarksAgreeWithARegularExpression(
            @ForAll @Chars({'a', 'b', '*', '?'}) @StringLength(max = 7) String pattern,
            @ForAll @Chars({'a', 'b'}) @StringLength(max = 8) String text) {
        assertThat(matches(pattern, text))
                .isEqualTo(text.matches(pattern.replace("?", ".").replace("*", ".*")));
    }

    @ParameterizedTest
    @ValueSource(strings = {"[a-z]", "[z-a]", "[^a]", "[k", "[^", "[^]", "[k-", "\\k", "[\\k]", "k**"})
    void classesAndEscapesMatch(String pattern) {
        assertThat(matches(pattern, "k")).isTrue();
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "K", "[", "[]", "[]k]", "[a-]", "[j-", "[^k]", "k\\", "\\*", "\\?"})
    void classesAndEscapesExclude(String pattern) {
        assertThat(matches(pattern, "k")).isFalse();
    }

    @Test
    void manyStarsDoNotMultiplyTheWork() {
        assertThat(matches("*a".repeat(500) + "b", "a".repeat(1024))).isFalse();
        assertThat(matches("*a".repeat(500) + "b", "a".repeat(1023) + "b")).isTrue();
    }
}
