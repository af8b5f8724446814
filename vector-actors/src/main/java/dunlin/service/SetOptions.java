package dunlin.service;

import dunlin.diskann.IndexKind;
import dunlin.diskann.Metric;
import dunlin.diskann.Quantization;
import dunlin.diskann.TextSettings;
import org.jspecify.annotations.Nullable;

/**
 * The settings that a request names. Null, or 0, leaves one to the existing set or to the default. One that
 * contradicts the set is refused, except {@code buildEffort}, which only counts when the set is created.
 *
 * @param reduce the dimensions to project vectors to
 */
public record SetOptions(
        @Nullable Metric metric,
        @Nullable Quantization quantization,
        @Nullable IndexKind index,
        int m,
        int buildEffort,
        int reduce,
        int partitions,
        @Nullable TextSettings text) {
    public static final SetOptions NONE = new SetOptions(null, null, null, 0, 0, 0);

    public SetOptions(
            @Nullable Metric metric,
            @Nullable Quantization quantization,
            @Nullable IndexKind index,
            int m,
            int buildEffort,
            int reduce) {
        this(metric, quantization, index, m, buildEffort, reduce, 0);
    }

    public SetOptions(
            @Nullable Metric metric,
            @Nullable Quantization quantization,
            @Nullable IndexKind index,
            int m,
            int buildEffort,
            int reduce,
            int partitions) {
        this(metric, quantization, index, m, buildEffort, reduce, partitions, null);
    }
}
