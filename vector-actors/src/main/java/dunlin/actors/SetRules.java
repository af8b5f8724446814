package dunlin.actors;

import dunlin.diskann.IndexKind;
import dunlin.diskann.IndexSettings;
import dunlin.diskann.Metric;
import dunlin.diskann.Quantization;
import dunlin.diskann.Vector;
import dunlin.diskann.code.Rotation;
import dunlin.persistence.SetSettings;
import dunlin.service.Refusal;
import dunlin.service.SetOptions;
import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** Holds options and vectors to the settings of a set. Errors are checked in Redis's order, and worded as its are. */
final class SetRules {
    private SetRules() {}

    static SetSettings newSettings(int dimensions, SetOptions options, boolean keptWhenEmpty) {
        boolean projected = options.reduce() != 0;
        IndexSettings index = new IndexSettings(
                projected ? options.reduce() : dimensions,
                Objects.requireNonNullElse(options.metric(), Metric.COSINE),
                Objects.requireNonNullElse(options.quantization(), Quantization.Q8),
                Objects.requireNonNullElse(options.index(), IndexKind.GRAPH),
                options.m() == 0 ? IndexSettings.DEFAULT_M : options.m(),
                options.buildEffort() == 0 ? IndexSettings.DEFAULT_BUILD_EFFORT : options.buildEffort());
        long seed = projected ? ThreadLocalRandom.current().nextLong() : 0;
        return new SetSettings(index, projected ? dimensions : 0, seed, keptWhenEmpty, SetSettings.DEFAULT_REPLICAS);
    }

    /** @param dimensions of the vectors that come with the options */
    static void checkOptions(SetSettings settings, SetOptions options, int dimensions) {
        IndexSettings index = settings.index();
        checkSame("quantization", "quantization", options.quantization(), index.quantization());
        checkSame("m", "M value", options.m() == 0 ? null : options.m(), index.m());
        checkSame("metric", "distance metric", options.metric(), index.metric());
        checkSame("index", "index kind", options.index(), index.kind());
        int stored = settings.isProjected() ? options.reduce() : dimensions;
        if (options.reduce() != 0 && stored != index.dimensions()) {
            throw new Refusal(Refusal.Kind.CONFLICT, "reduce", dimensionMismatch(dimensions, index.dimensions()));
        }
        if (options.reduce() != 0 && !settings.isProjected()) {
            throw new Refusal(
                    Refusal.Kind.CONFLICT, "reduce", "cannot add projection to existing set without projection");
        }
    }

    static void checkDimensions(SetSettings settings, int dimensions, Refusal.Kind kind, String field) {
        int expected = settings.acceptedDimensions();
        if (dimensions != expected) {
            throw new Refusal(
                    kind,
                    field,
                    settings.isProjected()
                            ? "Input dimension mismatch for projection - got " + dimensions + " but projection expects "
                                    + expected
                            : dimensionMismatch(dimensions, expected));
        }
    }

    /** What is stored for a vector that a user adds. */
    static Vector toStored(SetSettings settings, Vector vector) {
        Vector stored = project(settings, vector);
        checkStored(settings, stored);
        return stored;
    }

    /** For a vector that is already projected. */
    static void checkStored(SetSettings settings, Vector stored) {
        if (stored.dimensions() != settings.index().dimensions()) {
            throw new Refusal(
                    Refusal.Kind.INVALID,
                    "vector",
                    dimensionMismatch(stored.dimensions(), settings.index().dimensions()));
        }
        if (settings.index().quantization() == Quantization.XPREQ8 && !stored.fitsUnsignedBytes()) {
            throw new Refusal(
                    Refusal.Kind.INVALID,
                    "vector",
                    "invalid vector specification: an XPREQ8 set takes whole numbers from 0 to 255");
        }
    }

    /** A query may also come already projected, as VEMB returns it. */
    static Vector toQuery(SetSettings settings, Vector vector) {
        boolean projectedAlready = vector.dimensions() == settings.index().dimensions()
                && vector.dimensions() != settings.acceptedDimensions();
        return projectedAlready ? vector : project(settings, vector);
    }

    private static Vector project(SetSettings settings, Vector vector) {
        checkDimensions(settings, vector.dimensions(), Refusal.Kind.INVALID, "vector");
        if (!settings.isProjected()) {
            return vector;
        }
        Vector projected = Rotation.project(vector, settings.index().dimensions(), settings.projectionSeed());
        if (!projected.isFinite()) {
            throw new Refusal(
                    Refusal.Kind.INVALID, "vector", "invalid vector specification: its projection overflows float32");
        }
        return projected;
    }

    private static <T> void checkSame(String field, String what, @Nullable T asked, T actual) {
        if (asked != null && !asked.equals(actual)) {
            throw new Refusal(Refusal.Kind.CONFLICT, field, "asked " + what + " mismatch with existing vector set");
        }
    }

    private static String dimensionMismatch(int got, int has) {
        return "Vector dimension mismatch - got " + got + " but set has " + has;
    }
}
