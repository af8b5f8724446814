package dunlin.diskann.filter;

import dunlin.diskann.Language;
import dunlin.diskann.attributes.FieldPath;
import dunlin.diskann.filter.column.AttributeSource;
import dunlin.diskann.text.TextAnalyzer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a {@code match} needs of its set. */
public interface WordSource {
    TextAnalyzer analyzer();

    /**
     * One bit for each ordinal, set at least where the field has all these terms at the source's moment. It is null if
     * only reading the field can tell.
     */
    default long @Nullable [] mayHaveAll(FieldPath field, List<String> terms, AttributeSource source) {
        return null;
    }

    /** For attributes that have no text index. */
    static WordSource of(Language language) {
        return () -> TextAnalyzer.of(language);
    }
}
