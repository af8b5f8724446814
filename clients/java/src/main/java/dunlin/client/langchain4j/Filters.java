package dunlin.client.langchain4j;

import dev.langchain4j.store.embedding.filter.Filter;
import dev.langchain4j.store.embedding.filter.comparison.ContainsString;
import dev.langchain4j.store.embedding.filter.comparison.IsEqualTo;
import dev.langchain4j.store.embedding.filter.comparison.IsGreaterThan;
import dev.langchain4j.store.embedding.filter.comparison.IsGreaterThanOrEqualTo;
import dev.langchain4j.store.embedding.filter.comparison.IsIn;
import dev.langchain4j.store.embedding.filter.comparison.IsLessThan;
import dev.langchain4j.store.embedding.filter.comparison.IsLessThanOrEqualTo;
import dev.langchain4j.store.embedding.filter.comparison.IsNotEqualTo;
import dev.langchain4j.store.embedding.filter.comparison.IsNotIn;
import dev.langchain4j.store.embedding.filter.logical.And;
import dev.langchain4j.store.embedding.filter.logical.Not;
import dev.langchain4j.store.embedding.filter.logical.Or;
import dunlin.client.Where;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;

/** Translates LangChain4j's filters. */
final class Filters {
    private Filters() {}

    static Where translate(Filter filter) {
        if (filter instanceof And and) {
            return translate(and.left()).and(translate(and.right()));
        } else if (filter instanceof Or or) {
            return translate(or.left()).or(translate(or.right()));
        } else if (filter instanceof Not not) {
            return Where.not(translate(not.expression()));
        } else if (filter instanceof IsEqualTo test) {
            return in(test.key(), List.of(test.comparisonValue()));
        } else if (filter instanceof IsNotEqualTo test) {
            return Where.not(in(test.key(), List.of(test.comparisonValue())));
        } else if (filter instanceof IsIn test) {
            return in(test.key(), test.comparisonValues());
        } else if (filter instanceof IsNotIn test) {
            return Where.not(in(test.key(), test.comparisonValues()));
        } else if (filter instanceof IsGreaterThan test) {
            return Where.key(test.key()).gt(test.comparisonValue());
        } else if (filter instanceof IsGreaterThanOrEqualTo test) {
            return Where.key(test.key()).gte(test.comparisonValue());
        } else if (filter instanceof IsLessThan test) {
            return Where.key(test.key()).lt(test.comparisonValue());
        } else if (filter instanceof IsLessThanOrEqualTo test) {
            return Where.key(test.key()).lte(test.comparisonValue());
        } else if (filter instanceof ContainsString test) {
            return Where.key(test.key()).contains(test.comparisonValue());
        }
        throw new UnsupportedOperationException("a filter of " + filter.getClass() + " has no counterpart in Dunlin");
    }

    /** LangChain4j has no booleans, so it shows an imported one as a string, and must find it by that string too. */
    private static Where in(String key, Collection<?> values) {
        List<Object> wanted = new ArrayList<>(values);
        Stream.of(true, false)
                .filter(truth -> wanted.contains(truth.toString()))
                .toList()
                .forEach(wanted::add);
        return Where.key(key).in(wanted);
    }
}
