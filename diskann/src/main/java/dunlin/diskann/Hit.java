package dunlin.diskann;

/** An element and its exact score against a query. */
public record Hit(Element element, double score) {}
