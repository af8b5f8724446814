package dunlin.service;

import dunlin.persistence.SetSettings;
import java.util.List;
import java.util.function.ToLongFunction;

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
 * @param expired elements that count in the digest and not in the size, since they have yet to be removed
 * @param partitions empty unless the set is partitioned. Then the numbers are their sums, and the node is that of the first
 * @param topLayer the highest layer of its graph that has a node, where the bottom is 0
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
        List<Replica> replicas,
        int expired,
        List<SetInfo> partitions,
        int topLayer) {
    /** Of a set whose graph has one layer. */
    public SetInfo(
            SetSettings settings,
            int size,
            int pending,
            int withAttributes,
            long memoryBytes,
            long fileBytes,
            String node,
            long sequence,
            long digest,
            List<Replica> replicas,
            int expired,
            List<SetInfo> partitions) {
        this(
                settings,
                size,
                pending,
                withAttributes,
                memoryBytes,
                fileBytes,
                node,
                sequence,
                digest,
                replicas,
                expired,
                partitions,
                0);
    }

    /** The whole of a partitioned set. */
    public static SetInfo of(List<SetInfo> partitions) {
        return new SetInfo(
                partitions.getFirst().settings,
                count(partitions, SetInfo::size),
                count(partitions, SetInfo::pending),
                count(partitions, SetInfo::withAttributes),
                sum(partitions, SetInfo::memoryBytes),
                sum(partitions, SetInfo::fileBytes),
                partitions.getFirst().node,
                sum(partitions, SetInfo::sequence),
                sum(partitions, SetInfo::digest),
                List.of(),
                count(partitions, SetInfo::expired),
                partitions,
                partitions.stream().mapToInt(SetInfo::topLayer).max().orElse(0));
    }

    private static long sum(List<SetInfo> partitions, ToLongFunction<SetInfo> figure) {
        return partitions.stream().mapToLong(figure).sum();
    }

    private static int count(List<SetInfo> partitions, ToLongFunction<SetInfo> figure) {
        return Math.clamp(sum(partitions, figure), 0, Integer.MAX_VALUE);
    }

    /**
     * A replica as it last reported. The numbers count only once it is loaded.
     *
     * @param lag the events that it has yet to apply
     * @param lagMillis the age of the oldest of those
     */
    public record Replica(String node, boolean loaded, long lag, long lagMillis, long digest) {}
}
