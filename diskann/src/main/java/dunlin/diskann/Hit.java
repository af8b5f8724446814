package dunlin.diskann;

import java.util.Comparator;

/** An element and its exact score against a query. */
public record Hit(Element element, double score) {
    /** Ties go by name. Adding 0 turns -0 into 0. */
    public static final Comparator<Hit> BEST_FIRST =
            Comparator.<Hit>comparingDouble(hit -> hit.score + 0.0).reversed().thenComparing(hit -> hit.element.name());
}
