package dunlin.diskann.filter;

/** A parsed filter expression. Immutable. */
public final class Filter {
    private Filter() {}
}
