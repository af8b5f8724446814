package dunlin.actors;

import dunlin.cluster.Applicant;
import dunlin.load.Capacity;
import dunlin.persistence.bucket.ObjectStoreSettings;
import dunlin.service.Limits;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * How a node stores its sets.
 *
 * @param jdbcUrl null for SQLite in the data folder
 * @param memoryBudget the bytes of RAM that sets may hold; 0 for a share of the machine's or the container's
 */
public record StoreOptions(
        Path data,
        @Nullable String jdbcUrl,
        Applicant applicant,
        Limits limits,
        long memoryBudget,
        Duration readTimeout,
        Optional<ObjectStoreSettings> objectStore) {
    public StoreOptions(Path data, @Nullable String jdbcUrl, Applicant applicant, Limits limits, long memoryBudget) {
        this(data, jdbcUrl, applicant, limits, memoryBudget, Capacity.DEFAULT_READ_TIMEOUT, Optional.empty());
    }
}
