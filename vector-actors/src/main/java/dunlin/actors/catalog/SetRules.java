package dunlin.actors.catalog;

import dunlin.actors.call.Refusals;
import dunlin.diskann.Bytes;
import dunlin.diskann.IndexKind;
import dunlin.diskann.IndexSettings;
import dunlin.diskann.Metric;
import dunlin.diskann.Quantization;
import dunlin.diskann.TextSettings;
import dunlin.diskann.Vector;
import dunlin.diskann.code.Rotation;
import dunlin.diskann.filter.Filter;
import dunlin.persistence.SetSettings;
import dunlin.service.Confinement;
import dunlin.service.Refusal;
import dunlin.service.SetOptions;
import dunlin.service.Write;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** Holds options and vectors to the settings of a set. Errors are checked in Redis's order, and worded as its are. */
public final class SetRules {
    private SetRules() {}

    public static SetSettings newSettings(int dimensions, SetOptions options, boolean keptWhenEmpty) {
        boolean projected = options.reduce() != 0;
        IndexSettings index = new IndexSettings(
                projected ? options.reduce() : dimensions,
                Objects.requireNonNullElse(options.metric(), Metric.COSINE),
                Objects.requireNonNullElse(options.quantization(), Quantization.Q8),
                Objects.requireNonNullElse(options.index(), IndexKind.GRAPH),
                options.m() == 0 ? IndexSettings.DEFAULT_M : options.m(),
                options.buildEffort() == 0 ? IndexSettings.DEFAULT_BUILD_EFFORT : options.buildEffort(),
                options.text());
        long seed = projected ? ThreadLocalRandom.current().nextLong() : 0;
        return new SetSettings(index, projected ? dimensions : 0, seed, keptWhenEmpty, SetSettings.DEFAULT_REPLICAS)
                .withPartitions(options.partitions());
    }

    /** Refuses options that contradict the set. The dimensions are those of the vectors that come with them. */
    public static void checkOptions(SetSettings settings, SetOptions options, int dimensions) {
        IndexSettings index = settings.index();
        checkSame("quantization", "quantization", options.quantization(), index.quantization());
        checkSame("m", "M value", options.m() == 0 ? null : options.m(), index.m());
        checkSame("metric", "distance metric", options.metric(), index.metric());
        checkSame("index", "index kind", options.index(), index.kind());
        TextSettings text = options.text();
        if (text != null && (index.text() == null || !text.agreesWith(index.text()))) {
            throw new Refusal(Refusal.Kind.CONFLICT, "text", "asked text setting mismatch with existing vector set");
        }
        Integer partitions = options.partitions() == 0 ? null : options.partitions();
        checkSame(
                "partitions",
                "number of partitions",
                partitions,
                settings.partitioning().count());
        int stored = settings.isProjected() ? options.reduce() : dimensions;
        if (options.reduce() != 0 && stored != index.dimensions()) {
            throw new Refusal(Refusal.Kind.CONFLICT, "reduce", dimensionMismatch(dimensions, index.dimensions()));
        }
        if (options.reduce() != 0 && !settings.isProjected()) {
            throw new Refusal(
                    Refusal.Kind.CONFLICT, "reduce", "cannot add projection to existing set without projection");
        }
    }

    public static void checkDimensions(SetSettings settings, int dimensions, Refusal.Kind kind, String field) {
        int expected = settings.acceptedDimensions();
        if (dimensions != expected) {
            if (settings.isProjected()) {
                String reason =
                        "Input dimension mismatch for projection - got " + dimensions + " but projection expects ";
                throw new Refusal(kind, field, reason + expected);
            }
            throw new Refusal(kind, field, dimensionMismatch(dimensions, expected));
        }
    }

    /**
     * Checks all of a put that has elements, and gives the vectors to store.
     *
     * @param versions of the elements before it; only asked for those with a condition
     */
    public static List<Vector> check(SetSettings settings, Write.Put put, ToLongFunction<Bytes> versions) {
        checkOptions(settings, put.options(), put.elements().getFirst().vector().dimensions());
        List<Vector> vectors = new ArrayList<>(put.elements().size());
        Map<Bytes, Integer> earlierPuts = new HashMap<>();
        for (Write.NewElement element : put.elements()) {
            try {
                int earlier = earlierPuts.merge(element.name(), 1, Integer::sum) - 1;
                checkVersion(element.ifVersion(), () -> versions.applyAsLong(element.name()) + earlier);
                Vector stored = project(settings, element.vector());
                checkStored(settings, stored);
                vectors.add(stored);
            } catch (Refusal refusal) {
                throw refusal.at(vectors.size());
            }
        }
        return vectors;
    }

    /**
     * Refuses a put that would leave an element outside the condition of its client's key, or overwrite one that is.
     *
     * @param kept the attributes that an element has if it is given none
     */
    public static void checkWithin(
            SetSettings settings,
            Write.Put put,
            @Nullable Filter within,
            Function<Bytes, Bytes> kept,
            Predicate<Bytes> isHidden) {
        if (within == null) {
            return;
        }
        Set<Bytes> seen = new HashSet<>();
        for (int i = 0; i < put.elements().size(); i++) {
            Write.NewElement element = put.elements().get(i);
            boolean isFirst = seen.add(element.name());
            try {
                Optional.ofNullable(element.attributes())
                        .or(() -> isFirst ? Optional.of(kept.apply(element.name())) : Optional.empty())
                        .ifPresent(attributes -> Confinement.requireWithin(
                                within,
                                element.name(),
                                attributes,
                                settings.index().language()));
                if (isHidden.test(element.name())) {
                    throw Confinement.idIsTaken();
                }
            } catch (Refusal refusal) {
                throw refusal.at(i);
            }
        }
    }

    public static void checkVersion(OptionalLong expected, LongSupplier version) {
        long actual = expected.isPresent() ? version.getAsLong() : 0;
        if (actual != expected.orElse(0)) {
            String reason = actual == 0 ? "the element does not exist" : "the element exists, at version " + actual;
            throw new Refusal(Refusal.Kind.VERSION_CONFLICT, "ifVersion", reason);
        }
    }

    public static void checkStoredDimensions(SetSettings settings, Vector stored) {
        int expected = settings.index().dimensions();
        if (stored.dimensions() != expected) {
            throw Refusals.invalid("vector", dimensionMismatch(stored.dimensions(), expected));
        }
    }

    /** For a vector that is already projected. */
    public static void checkStored(SetSettings settings, Vector stored) {
        checkStoredDimensions(settings, stored);
        if (settings.index().quantization() == Quantization.XPREQ8 && !stored.fitsUnsignedBytes()) {
            throw Refusals.invalid(
                    "vector", "invalid vector specification: an XPREQ8 set takes whole numbers from 0 to 255");
        }
    }

    /** A query may also come already projected, as VEMB returns it. */
    public static Vector toQuery(SetSettings settings, Vector vector) {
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
            throw Refusals.invalid("vector", "invalid vector specification: its projection overflows float32");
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
