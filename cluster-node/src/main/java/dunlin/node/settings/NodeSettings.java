package dunlin.node.settings;

import dunlin.cluster.Applicant;
import dunlin.persistence.bucket.ObjectStoreSettings;
import dunlin.security.ClusterTls;
import dunlin.security.Gate;
import dunlin.service.Limits;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Everything that a node is started with.
 *
 * @param jdbcUrl null for SQLite in the data folder
 * @param podSelector empty unless the cluster is to be found among Kubernetes pods
 * @param memoryBudget in bytes, or 0 for the store's default
 * @param handoff how long a stop may spend on handing slots to other nodes
 * @param slowQuery the time from which a read is logged; zero for none
 */
public record NodeSettings(
        Path data,
        @Nullable String jdbcUrl,
        Applicant applicant,
        String podSelector,
        Addresses addresses,
        Limits limits,
        long memoryBudget,
        Duration handoff,
        Duration slowQuery,
        Duration readTimeout,
        Gate gate,
        Optional<ClusterTls> clusterTls,
        Optional<ObjectStoreSettings> objectStore) {}
