package dunlin.service;

import java.util.List;

/**
 * The cluster's format, as one node sees it.
 *
 * @param version the format in use
 * @param newest the newest format that this node's build knows
 * @param waitingFor the nodes that keep the cluster from that format: by name, or by address if only that is known
 */
public record FormatInfo(int version, int newest, List<String> waitingFor) {}
