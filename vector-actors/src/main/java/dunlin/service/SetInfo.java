package dunlin.service;

import dunlin.persistence.SetSettings;
import java.util.List;

/**
 * A set's settings and statistics.
 *
 * @param pending elements that are stored and searchable, but not yet linked into the graph
 * @param withAttributes elements that have attributes
 * @param memoryBytes RAM that the set holds while it is loaded
 * @param fileBytes what it keeps in local files, which the operating system may page in and out
 * @param node the name of the one that answered: the owner, unless a replica was asked for
 * @param sequence the number of the last event
 * @param digest of the elements, whatever their order and their graph
 * @param replicas known to the owner alone
 */
public record SetInfo(
        SetSettings settings,
        int size,
        int pending,
        int withAttributes,
        long memoryBytes,
        long fileBytes,
        String node,
        long sequence,
        long digest,
        List<Replica> replicas) {

    /**
     * A replica as it last reported. The numbers count only once it is loaded.
     *
     * @param lag the events that it has yet to apply
     * @param lagMillis the age of the oldest of those
     */
    public record Replica(String node, boolean loaded, long lag, long lagMillis, long digest) {}
}
