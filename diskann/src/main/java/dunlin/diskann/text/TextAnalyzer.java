package dunlin.diskann.text;

import dunlin.diskann.Language;
import dunlin.diskann.memory.Meter;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.lucene.analysis.Analyzer;
import org.apache.lucene.analysis.TokenStream;
import org.apache.lucene.analysis.tokenattributes.CharTermAttribute;
import org.apache.lucene.analysis.tokenattributes.PositionIncrementAttribute;

/** Cuts texts and queries of one language into terms. Nothing in them is syntax. Any thread may call. */
public final class TextAnalyzer {
    /** In components of vectors. */
    private static final long COST_OF_CHAR = 64;

    private static final Map<Language, TextAnalyzer> IN_USE = new ConcurrentHashMap<>();

    private final Analyzer forTexts;
    private final Analyzer forQueries;

    /** Takes a term, in an array that is reused. */
    public interface Terms {
        void add(char[] chars, int length);
    }

    private TextAnalyzer(Language language) {
        forTexts = Analyzers.of(language, /* forQueries= */ false);
        forQueries = Analyzers.of(language, /* forQueries= */ true);
    }

    public static TextAnalyzer of(Language language) {
        return IN_USE.computeIfAbsent(language, TextAnalyzer::new);
    }

    /** Hands over the terms of a text, and gives its length in words. */
    public int analyze(String text, Terms terms) {
        return run(forTexts, text, terms);
    }

    /** In order, and with any repeats. */
    public List<String> queryTerms(String query) {
        List<String> terms = new ArrayList<>();
        run(forQueries, query, (chars, length) -> terms.add(new String(chars, 0, length)));
        return terms;
    }

    public boolean hasAll(String text, Set<String> terms) {
        Set<String> missing = new HashSet<>(terms);
        analyze(text, (chars, length) -> missing.remove(new String(chars, 0, length)));
        return missing.isEmpty();
    }

    private static int run(Analyzer analyzer, String text, Terms terms) {
        Meter.current().work(COST_OF_CHAR * text.length());
        int words = 0;
        try (TokenStream stream = analyzer.tokenStream("", text)) {
            CharTermAttribute term = stream.addAttribute(CharTermAttribute.class);
            PositionIncrementAttribute position = stream.addAttribute(PositionIncrementAttribute.class);
            stream.reset();
            while (stream.incrementToken()) {
                terms.add(term.buffer(), term.length());
                words += Integer.signum(position.getPositionIncrement());
            }
            stream.end();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return words;
    }
}
