package dunlin.bench.data;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ArgGroup;
import picocli.CommandLine.Help.Visibility;
import picocli.CommandLine.Option;

/** The flags that say which vectors a benchmark runs on. */
public final class DataSource {
    private static final int FASHION_QUERIES = 1000;

    @ArgGroup(exclusive = false)
    Pair files = new Pair();

    @Option(
            names = "--fashion-mnist",
            arity = "0..1",
            fallbackValue = "/usr/share/datasets/fashion-mnist",
            showDefaultValue = Visibility.NEVER,
            paramLabel = "DIR",
            description =
                    "In place of those two, Fashion-MNIST as it is published. Without DIR, from Debian's package dataset-fashion-mnist.")
    @Nullable
    Path fashion;

    static final class Pair {
        @Option(
                names = "--base",
                required = true,
                showDefaultValue = Visibility.NEVER,
                paramLabel = "FILE",
                description = "Vectors to store: .npy (float16 or float32) or .fvecs.")
        Path base = Path.of("");

        @Option(
                names = "--queries",
                required = true,
                showDefaultValue = Visibility.NEVER,
                paramLabel = "FILE",
                description = "Vectors to search for, in the same formats.")
        Path queries = Path.of("");
    }

    public boolean isFashion() {
        return fashion != null;
    }

    public Path baseFile() {
        return fashion == null ? files.base : fashion.resolve("train-images-idx3-ubyte.gz");
    }

    public Path queriesFile() {
        return fashion == null ? files.queries : fashion.resolve("t10k-images-idx3-ubyte.gz");
    }

    public Table base() {
        return isFashion() ? VectorFile.readImages(baseFile(), Integer.MAX_VALUE) : VectorFile.read(baseFile());
    }

    public Table queries() {
        return isFashion() ? VectorFile.readImages(queriesFile(), FASHION_QUERIES) : VectorFile.read(queriesFile());
    }
}
