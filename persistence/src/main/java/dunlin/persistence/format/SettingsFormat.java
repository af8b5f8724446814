package dunlin.persistence.format;

import com.google.protobuf.ByteString;
import dunlin.diskann.Bytes;
import dunlin.diskann.IndexKind;
import dunlin.diskann.IndexSettings;
import dunlin.diskann.Language;
import dunlin.diskann.Metric;
import dunlin.diskann.Quantization;
import dunlin.diskann.TextSettings;
import dunlin.diskann.attributes.FieldPath;
import dunlin.persistence.Partitioning;
import dunlin.persistence.SetSettings;
import dunlin.persistence.proto.Proto;
import java.util.List;

/** A set's settings as they are stored. Enums are matched by name, so only the numbers in the proto file are fixed. */
public final class SettingsFormat {
    private SettingsFormat() {}

    public static Proto.Settings encode(SetSettings settings) {
        IndexSettings index = settings.index();
        Proto.Settings.Builder stored = Proto.Settings.newBuilder()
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
                .setHistorySeconds(settings.historySeconds())
                .setSealedAt(settings.sealedAt());
        Bytes aliasOf = settings.aliasOf();
        if (aliasOf != null) {
            stored.setAliasOf(ByteString.copyFrom(aliasOf.array()));
        }
        TextSettings text = index.text();
        return (text == null ? stored : stored.setText(encode(text))).build();
    }

    public static Proto.Text encode(TextSettings text) {
        Proto.Text.Builder stored =
                Proto.Text.newBuilder().setLanguage(text.language().name());
        text.fields().forEach(field -> stored.addFields(Proto.Path.newBuilder().addAllKeys(field.names())));
        return stored.build();
    }

    public static TextSettings decode(Proto.Text stored) {
        return new TextSettings(
                stored.getFieldsList().stream()
                        .map(path -> new FieldPath(List.copyOf(path.getKeysList())))
                        .toList(),
                Language.valueOf(stored.getLanguage()));
    }

    public static SetSettings decode(Proto.Settings stored) {
        IndexSettings index = new IndexSettings(
                stored.getDimensions(),
                Metric.valueOf(stored.getMetric().name()),
                Quantization.valueOf(stored.getQuantization().name()),
                IndexKind.valueOf(stored.getIndex().name()),
                stored.getM(),
                stored.getBuildEffort(),
                stored.hasText() ? decode(stored.getText()) : null);
        return new SetSettings(
                index,
                stored.getInputDimensions(),
                stored.getProjectionSeed(),
                stored.getKeptWhenEmpty(),
                stored.hasReplicas() ? stored.getReplicas() : 1,
                stored.getPartitions() == 0
                        ? Partitioning.NONE
                        : new Partitioning(stored.getPartitions(), stored.getFamily()),
                stored.getExpiresAt(),
                stored.getHistorySeconds(),
                stored.getSealedAt(),
                stored.hasAliasOf() ? Bytes.wrap(stored.getAliasOf().toByteArray()) : null);
    }

    /** Whether a node that knows only format 2 of events and manifests would misread them. */
    static boolean needsFormat3(Proto.Settings stored) {
        return stored.hasText()
                || stored.getIndexValue() > Proto.Settings.Index.FLAT_VALUE
                || stored.getHistorySeconds() != 0
                || stored.getSealedAt() != 0
                || stored.hasAliasOf()
                || stored.getFamily() < 0;
    }
}
