package dunlin.client;

import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A set of chunks of text, as the frameworks' stores keep it. A chunk's attributes are its text and its metadata, side by
 * side. That is also what {@code dunlin import} makes of a table, so the stores can read an imported set, and each other's.
 *
 * <p>Until the first chunk is stored there is no set, and reads find nothing. Each {@code with} method gives a changed copy.
 */
public final class Chunks {
    /** The score of an element that is first in both rankings of a hybrid search. */
    private static final double BEST_FUSED_RANK = 2.0 / 61;

    private final VectorSet set;
    private final String textKey;
    private final boolean hybrid;
    private final UnaryOperator<SetSettings> settings;
    private final UnaryOperator<Search> options;

    private Chunks(
            VectorSet set,
            String textKey,
            boolean hybrid,
            UnaryOperator<SetSettings> settings,
            UnaryOperator<Search> options) {
        this.set = set;
        this.textKey = textKey;
        this.hybrid = hybrid;
        this.settings = settings;
        this.options = options;
    }

    public static Chunks in(VectorSet set) {
        return new Chunks(set, "text", false, UnaryOperator.identity(), UnaryOperator.identity());
    }

    /** The attribute that holds the text. Default: {@code text}. */
    public Chunks withTextKey(String key) {
        return new Chunks(set, key, hybrid, settings, options);
    }

    /** Searches rank by the words of the query as well as by its vector. */
    public Chunks withHybridSearch() {
        return new Chunks(set, textKey, true, settings, options);
    }

    /** Changes the settings that the first write creates the set with, as in {@code s -> s.language("english")}. */
    public Chunks withSettings(UnaryOperator<SetSettings> change) {
        return new Chunks(set, textKey, hybrid, change, options);
    }

    /** Changes every search, as in {@code s -> s.diversity(0.3)}. */
    public Chunks withSearch(UnaryOperator<Search> change) {
        return new Chunks(set, textKey, hybrid, settings, change);
    }

    public VectorSet set() {
        return set;
    }

    public Element chunk(String id, float[] vector, String text, Map<String, Object> metadata) {
        Map<String, Object> attributes = new LinkedHashMap<>(metadata);
        Object displaced = attributes.put(textKey, text);
        if (displaced != null && !displaced.equals(text)) {
            throw new IllegalArgumentException("the metadata has the key \"" + textKey
                    + "\", which holds the text; choose another with withTextKey");
        }
        return new Element(id, vector, attributes);
    }

    /** Refuses an element that has no such attribute. */
    public String text(Element chunk) {
        if (!chunk.attributes().containsKey(textKey)) {
            throw new IllegalStateException(
                    "the element \"%s\" has no attribute \"%s\"; give withTextKey the one of %s that holds the text"
                            .formatted(chunk.id(), textKey, chunk.attributes().keySet()));
        }
        return Objects.toString(chunk.attributes().get(textKey), "");
    }

    /** Without nulls, which neither framework allows. */
    public Map<String, Object> metadata(Element chunk) {
        Map<String, Object> metadata = new LinkedHashMap<>();
        for (String key : chunk.attributes().keySet()) {
            Object value = chunk.attributes().get(key);
            if (value != null && !key.equals(textKey)) {
                metadata.put(key, value);
            }
        }
        return metadata;
    }

    public void add(List<Element> chunks) {
        if (!chunks.isEmpty() && !set.exists()) {
            set.create(
                    settings.apply(SetSettings.of(chunks.get(0).vector().length).textFields(textKey)));
        }
        set.upsert(chunks);
    }

    /**
     * Scores that are fused by rank are scaled to end at 1, as the frameworks' thresholds expect.
     *
     * @param words null if only the vector is known
     * @param minScore 0 for any score
     */
    public List<Hit> search(Search byVector, @Nullable String words, double minScore) {
        Search search = options.apply(hybrid && words != null ? byVector.text(words) : byVector);
        return VectorSet.unlessMissing(() -> set.search(search), List.<Hit>of()).stream()
                .map(hit ->
                        search.fusesByRank() ? new Hit(hit.element(), Math.min(1, hit.score() / BEST_FUSED_RANK)) : hit)
                .filter(hit -> minScore <= 0 || hit.score() >= minScore)
                .toList();
    }

    public long delete(Collection<String> ids) {
        return VectorSet.unlessMissing(() -> set.delete(ids), 0L);
    }

    public long delete(Where where) {
        return VectorSet.unlessMissing(() -> set.delete(where), 0L);
    }
}
