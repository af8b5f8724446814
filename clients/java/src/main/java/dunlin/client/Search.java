package dunlin.client;

import java.util.List;
import java.util.Map;

/** What to search for, and how. Each method gives a changed copy. */
public final class Search {
    private static final Search PLAIN = new Search(Map.of("withAttributes", true));

    private final Map<String, Object> fields;

    private Search(Map<String, Object> fields) {
        this.fields = fields;
    }

    public static Search near(float... vector) {
        return PLAIN.with("vector", Wire.vector(vector));
    }

    public static Search nearElement(String id) {
        return PLAIN.with("element", Wire.name(id));
    }

    /** By keyword alone. */
    public static Search keywords(String words) {
        return PLAIN.text(words);
    }

    /** Makes it a hybrid search, which fuses the ranking by these words with that by the vector. */
    public Search text(String words) {
        return with("text", words);
    }

    /** Fuses by score and not by rank, with this weight from 0 to 1 on the words. */
    public Search textWeight(double weight) {
        return with("fusion", Map.of("textWeight", weight));
    }

    /** Default: 10. */
    public Search count(int count) {
        return with("count", count);
    }

    /** Adds a condition to any that it has. */
    public Search where(Where condition) {
        return with("where", fields.get("where") instanceof Where earlier ? earlier.and(condition) : condition);
    }

    /** An expression such as {@code .year >= 2020}. */
    public Search filter(String expression) {
        return with("filter", expression);
    }

    /** Reranks by maximal marginal relevance, from 0 for not at all to 1. */
    public Search diversity(double diversity) {
        return with("diversity", diversity);
    }

    /** How many of the best a hybrid or diverse search chooses from. */
    public Search candidates(int candidates) {
        return with("candidates", candidates);
    }

    /** At most {@code limit} results for each value of an attribute. */
    public Search groupBy(String path, int limit) {
        return with("groupBy", path).with("groupLimit", limit);
    }

    public Search minScore(double score) {
        return with("minScore", score);
    }

    public Search offset(int offset) {
        return with("offset", offset);
    }

    /** More is slower, and gives better recall. */
    public Search ef(int effort) {
        return with("ef", effort);
    }

    public Search exact() {
        return with("exact", true);
    }

    /** Only these attributes come back. */
    public Search fields(String... paths) {
        return with("fields", List.of(paths));
    }

    public Search withVectors() {
        return with("withVectors", true);
    }

    /** Lets a replica answer, which may be a few seconds behind. */
    public Search fromAnyCopy() {
        return with("consistency", "replica");
    }

    Map<String, Object> body() {
        return fields;
    }

    boolean fusesByRank() {
        return fields.containsKey("text") && fields.containsKey("vector") && !fields.containsKey("fusion");
    }

    private Search with(String name, Object value) {
        return new Search(Wire.with(fields, name, value));
    }
}
