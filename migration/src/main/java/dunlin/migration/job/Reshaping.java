package dunlin.migration.job;

import dunlin.diskann.IndexSettings;
import dunlin.diskann.TextSettings;
import dunlin.persistence.Partitioning;
import dunlin.persistence.SetSettings;
import dunlin.service.SetOptions;
import java.util.Objects;

/**
 * What a rebuild is to change.
 *
 * @param options null, or 0, keeps a setting as it is. The projection cannot change
 * @param removesText whether the set is to have no text setting
 */
public record Reshaping(SetOptions options, boolean removesText) {
    SetSettings applyTo(SetSettings set) {
        IndexSettings index = set.index();
        TextSettings text = options.text() != null || removesText ? options.text() : index.text();
        var reshaped = new IndexSettings(
                index.dimensions(),
                Objects.requireNonNullElse(options.metric(), index.metric()),
                Objects.requireNonNullElse(options.quantization(), index.quantization()),
                Objects.requireNonNullElse(options.index(), index.kind()),
                options.m() == 0 ? index.m() : options.m(),
                options.buildEffort() == 0 ? index.buildEffort() : options.buildEffort(),
                text);
        int partitions = options.partitions() == 0 ? set.partitioning().count() : options.partitions();
        return set.unsealed().withShape(reshaped, Partitioning.into(partitions));
    }
}
