package dunlin.node;

import dunlin.cluster.Applicant;
import dunlin.service.Limits;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Everything that a node is started with.
 *
 * @param jdbcUrl null for SQLite in the data folder
 * @param memoryBudget in bytes, or 0 for the store's default
 */
record NodeSettings(
        Path data,
        @Nullable String jdbcUrl,
        Applicant applicant,
        Addresses addresses,
        Limits limits,
        long memoryBudget) {}
