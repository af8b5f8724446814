package dunlin.diskann.index.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import dunlin.diskann.Bytes;
import dunlin.diskann.LimitException;
import dunlin.diskann.TextSettings;
import dunlin.diskann.attributes.FieldReader;
import dunlin.diskann.filter.value.Text;
import dunlin.diskann.filter.value.Value;
import dunlin.diskann.text.TextAnalyzer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The analyzed texts of some attributes, with each term once. For the writer. */
final class TextBatch {
    /** Each takes some 170 bytes of heap until its write is applied, which no request has reserved. */
    static final int MAX_TERMS = 1_000_000;

    final List<Term> terms = new ArrayList<>();

    private final Map<String, Term> byWord = new HashMap<>();
    private final TextSettings settings;
    private final TextAnalyzer analyzer;
    private int texts;

    /** A term, and what the batch adds to its postings. */
    static final class Term {
        final byte[] bytes;
        int postings;
        long frequencyBytes;

        /** The offset of its record, once room is reserved. */
        long record;

        private int lastText;
        private int frequency;

        private Term(byte[] bytes) {
            this.bytes = bytes;
        }
    }

    /** One element's text. It has no terms if its length is 0. */
    @SuppressWarnings("ArrayRecordComponent") // It is never compared or changed.
    record Analyzed(List<Term> terms, int[] frequencies, int length) {}

    TextBatch(TextSettings settings) {
        this.settings = settings;
        analyzer = TextAnalyzer.of(settings.language());
    }

    /** The strings of the text fields, of arrays too. */
    static List<Text> strings(TextSettings settings, Bytes attributes) {
        List<Text> strings = new ArrayList<>();
        for (Value value : new FieldReader(settings.fields()).read(attributes)) {
            if (value != null) {
                value.forEachMember(member -> {
                    if (member instanceof Text text) {
                        strings.add(text);
                    }
                });
            }
        }
        return strings;
    }

    /** How many texts it has analyzed. */
    int texts() {
        return texts;
    }

    Analyzed analyze(Bytes attributes) {
        int text = ++texts;
        List<Term> found = new ArrayList<>();
        int length = 0;
        for (Text string : strings(settings, attributes)) {
            length += analyzer.analyze(string.decode(), (chars, count) -> {
                Term term = termOf(chars, count);
                if (term.lastText != text) {
                    term.lastText = text;
                    term.frequency = 0;
                    found.add(term);
                }
                term.frequency++;
            });
        }
        int[] frequencies = new int[found.size()];
        for (int i = 0; i < frequencies.length; i++) {
            Term term = found.get(i);
            frequencies[i] = term.frequency;
            term.postings++;
            term.frequencyBytes += Postings.frequencyBytes(term.frequency);
        }
        return new Analyzed(found, frequencies, length);
    }

    private Term termOf(char[] chars, int length) {
        return byWord.computeIfAbsent(new String(chars, 0, length), word -> {
            if (terms.size() == MAX_TERMS) {
                throw new LimitException(
                        "attributes",
                        "the texts of one commit have more than the limit of " + MAX_TERMS + " different words");
            }
            terms.add(new Term(word.getBytes(UTF_8)));
            return terms.getLast();
        });
    }
}
