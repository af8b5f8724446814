package dunlin.persistence.jdbc;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * A run of a node that ended without a clean stop.
 *
 * @param since when the cluster noticed, in milliseconds since 1970
 */
public record LostNode(long id, String name, String folder, long since) {
    /**
     * Those that none of the running nodes has taken the place of, one for each name and in the order of the names.
     *
     * <p>A node is known by its folder first, because one without {@code --node} takes the first free name at each start.
     * If that is the name of another lost node, the two swap names. A node on another folder replaces its namesake.
     */
    public static List<LostNode> without(List<Roster.Identity> running, List<LostNode> lost) {
        List<LostNode> left = new ArrayList<>(lost);
        for (Roster.Identity node : running) {
            for (LostNode earlier : List.copyOf(left)) {
                if (earlier.folder.equals(node.folder())) {
                    left.removeIf(each -> each.id == earlier.id);
                    left.replaceAll(each -> each.name.equals(node.name()) ? each.named(earlier.name) : each);
                }
            }
        }
        Set<String> taken = new HashSet<>();
        running.forEach(node -> taken.add(node.name()));
        left.sort(Comparator.comparing(LostNode::name).thenComparingLong(LostNode::since));
        left.removeIf(each -> !taken.add(each.name));
        return List.copyOf(left);
    }

    private LostNode named(String newName) {
        return new LostNode(id, newName, folder, since);
    }
}
