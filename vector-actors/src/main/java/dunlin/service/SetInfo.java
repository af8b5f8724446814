package dunlin.service;

import dunlin.persistence.SetSettings;

/**
 * A set's settings and statistics.
 *
 * @param pending elements that are stored and searchable, but not yet linked into the graph
 * @param withAttributes elements that have attributes
 * @param memoryBytes RAM that the set holds while it is loaded
 * @param fileBytes what it keeps in local files, which the operating system may page in and out
 * @param owner the name of the node that orders its writes
 */
public record SetInfo(
        SetSettings settings,
        int size,
        int pending,
        int withAttributes,
        long memoryBytes,
        long fileBytes,
        String owner) {}
