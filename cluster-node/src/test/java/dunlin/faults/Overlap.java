package dunlin.faults;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Faults that strike at once. They aim by the roles that the nodes had before the first one struck, and no two harm the
 * same node. Any thread may call.
 */
final class Overlap {
    final Member owner;
    final Member replica;
    final Member coordinator;

    private final List<Member> spared;

    private Overlap(Scene scene) {
        spared = new ArrayList<>(scene.cluster().members());
        owner = scene.owner();
        replica = scene.replica();
        coordinator = scene.coordinator();
    }

    /** Each after the first starts a little later, so that it may fall into any step of the recovery. */
    static String inject(List<Fault> faults, Scene scene) {
        if (faults.size() == 1) {
            return faults.getFirst().inject(scene);
        }
        Overlap overlap = new Overlap(scene);
        List<CompletableFuture<String>> details = new ArrayList<>();
        for (Fault fault : faults) {
            Wait.pause(details.isEmpty() ? Duration.ZERO : scene.failovers(0, 0.6));
            Scene own = scene.within(overlap, new Random(scene.random().nextLong()));
            details.add(CompletableFuture.supplyAsync(
                    () -> fault.inject(own), Thread.ofPlatform().daemon()::start));
        }
        try {
            CompletableFuture.allOf(details.toArray(CompletableFuture<?>[]::new))
                    .join();
        } catch (CompletionException e) {
            throw e.getCause() instanceof RuntimeException cause ? cause : e;
        }
        return details.stream().map(CompletableFuture::join).collect(Collectors.joining(" + "));
    }

    /** Gives that node, unless another fault has it. The next best are those that would take its place. */
    synchronized Member take(Member wanted) {
        Member victim = Stream.concat(Stream.of(wanted, replica, owner, coordinator), spared.stream())
                .filter(spared::contains)
                .findFirst()
                .orElseThrow();
        spared.remove(victim);
        return victim;
    }

    /** The nodes that no fault has taken. */
    synchronized List<Member> spared() {
        return List.copyOf(spared);
    }
}
