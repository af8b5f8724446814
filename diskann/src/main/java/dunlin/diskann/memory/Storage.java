package dunlin.diskann.memory;

/** Where one index lives: empty regions for a new one, or regions as they were while an index was frozen. */
@FunctionalInterface
public interface Storage {
    Region region(Namespace namespace);
}
