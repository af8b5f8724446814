package dunlin.persistence.format;

import dunlin.diskann.IndexKind;
import dunlin.diskann.IndexSettings;
import dunlin.diskann.Metric;
import dunlin.diskann.Quantization;
import dunlin.persistence.Partitioning;
import dunlin.persistence.SetSettings;
import dunlin.persistence.proto.Proto;

/** A set's settings as they are stored. Enums are matched by name, so only the numbers in the proto file are fixed. */
public final class SettingsFormat {
    private SettingsFormat() {}

    public static Proto.Settings encode(SetSettings settings) {
        IndexSettings index = settings.index();
        return Proto.Settings.newBuilder()
                .setDimensions(index.dimensions())
                .setMetric(Proto.Settings.Metric.valueOf(index.metric().name()))
                .setQuantization(
                        Proto.Settings.Quantization.valueOf(index.quantization().name()))
                .setIndex(Proto.Settings.Index.valueOf(index.kind().name()))
                .setM(index.m())
                .setBuildEffort(index.buildEffort())
                .setInputDimensions(settings.inputDimensions())
                .setProjectionSeed(settings.projectionSeed())
                .setKeptWhenEmpty(settings.keptWhenEmpty())
                .setReplicas(settings.replicas())
                .setPartitions(
                        settings.partitioning().isSplit()
                                ? settings.partitioning().count()
                                : 0)
                .setFamily(settings.partitioning().family())
                .setExpiresAt(settings.expiresAt())
                .build();
    }

    public static SetSettings decode(Proto.Settings stored) {
        IndexSettings index = new IndexSettings(
                stored.getDimensions(),
                Metric.valueOf(stored.getMetric().name()),
                Quantization.valueOf(stored.getQuantization().name()),
                IndexKind.valueOf(stored.getIndex().name()),
                stored.getM(),
                stored.getBuildEffort());
        return new SetSettings(
                index,
                stored.getInputDimensions(),
                stored.getProjectionSeed(),
                stored.getKeptWhenEmpty(),
                stored.hasReplicas() ? stored.getReplicas() : 1,
                stored.getPartitions() == 0
                        ? Partitioning.NONE
                        : new Partitioning(stored.getPartitions(), stored.getFamily()),
                stored.getExpiresAt());
    }
}
