package dunlin.faults;

import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/** What must come true once a fault has healed. Each method throws {@link Wait.NotYet} while it has not. */
record Convergence(Cluster cluster) {

    /** Every node is ready, and sees all of them up. */
    void requireWhole() {
        List<Member> members = cluster.members();
        members.forEach(member -> new Api(member).requireReady());
        if (members.size() == 1) {
            return;
        }
        List<String> names = members.stream().map(Member::name).sorted().toList();
        for (Member member : members) {
            List<Api.NodeState> nodes = new Api(member).nodes();
            Wait.require(
                    nodes.stream().map(Api.NodeState::name).sorted().toList().equals(names)
                            && nodes.stream().allMatch(node -> node.state().equals("up"))
                            && nodes.stream().filter(Api.NodeState::coordinator).count() == 1,
                    member + " sees " + nodes);
        }
    }

    /** The set has its replicas, with the owner's digest and contents. No client may be writing. */
    void requireEqualCopies(String key) {
        Member first = cluster.members().getFirst();
        List<Api.Copies> described = new Api(first).partitions(key);
        if (described.isEmpty()) {
            if (Keys.LASTING.contains(key)) {
                throw new Finding.Fatal(Finding.Kind.VIOLATION, key + " is gone, though nobody deleted it");
            }
            cluster.members().stream()
                    .filter(_ -> cluster.members().size() > 1)
                    .forEach(member -> requireContents(key, member, Map.of()));
            return;
        }
        described.forEach(copies -> requireEqualDigests(key, copies));
        Map<String, List<String>> expected =
                contents(key, cluster.named(described.getFirst().owner()), false);
        described.stream()
                .flatMap(copies -> copies.replicas().stream())
                .map(Api.Replica::node)
                .distinct()
                .forEach(node -> requireContents(key, cluster.named(node), expected));
    }

    private void requireEqualDigests(String key, Api.Copies copies) {
        long others = copies.replicas().stream()
                .map(Api.Replica::node)
                .filter(node -> !node.equals(copies.owner()))
                .distinct()
                .count();
        int wanted = Keys.replicasOf(key, cluster.members().size());
        Wait.require(others == wanted, key + " should have " + wanted + " replicas: " + copies);
        for (Api.Replica replica : copies.replicas()) {
            Wait.require(Objects.equals(replica.lag(), 0L), key + " has a replica that is behind: " + copies);
            if (!copies.digest().equals(replica.digest())) {
                throw new Wait.NotYet(Finding.Kind.DIVERGENCE, key + " has unequal digests: " + copies);
            }
        }
    }

    private static void requireContents(String key, Member member, Map<String, List<String>> expected) {
        Map<String, List<String>> found = contents(key, member, true);
        List<String> differing = Stream.concat(expected.keySet().stream(), found.keySet().stream())
                .distinct()
                .filter(name -> !Objects.equals(expected.get(name), found.get(name)))
                .toList();
        if (!differing.isEmpty()) {
            throw new Wait.NotYet(
                    Finding.Kind.DIVERGENCE, key + " on " + member + " differs from the owner's in " + differing);
        }
    }

    private static Map<String, List<String>> contents(String key, Member member, boolean readOnly) {
        try (var connection = new Connection(member, readOnly)) {
            List<String> names =
                    connection.askAll(List.of(List.of("VRANGE", key, "-", "+"))).getFirst();
            List<List<String>> replies = connection.askAll(names.stream()
                    .flatMap(name -> Stream.of(List.of("VEMB", key, name), List.of("VGETATTR", key, name)))
                    .toList());
            Map<String, List<String>> contents = new LinkedHashMap<>();
            for (int i = 0; i < names.size(); i++) {
                contents.put(
                        names.get(i),
                        Stream.concat(replies.get(2 * i).stream(), replies.get(2 * i + 1).stream())
                                .toList());
            }
            return contents;
        } catch (IOException e) {
            throw new Wait.NotYet(member + " did not list " + key + ": " + e);
        }
    }
}
