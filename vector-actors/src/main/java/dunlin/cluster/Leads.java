package dunlin.cluster;

import java.util.List;

/**
 * Where a starting node should look for its cluster, as far as is known by now.
 *
 * @param seeds what it has in common with the other nodes of that cluster: addresses, or a name for how it finds them
 * @param contacts the cluster ports to try, as ADDRESS:PORT
 */
public record Leads(List<String> seeds, List<String> contacts, boolean mayFound) {
    /** With no seeds, or as the first, a node may found a cluster. */
    static Leads of(List<String> seeds, String ownAddress) {
        return new Leads(seeds, seeds, seeds.isEmpty() || seeds.getFirst().equals(ownAddress));
    }
}
