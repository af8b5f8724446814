package dunlin.cluster;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a node is told about the cluster that it is to be part of.
 *
 * @param name null for the first of node-1, node-2, ... that is free
 * @param seeds as ADDRESS:PORT. With none, or as the first, the node may found a cluster
 */
public record Applicant(@Nullable String name, List<String> seeds, String version) {}
