package dunlin.faults;

import java.util.List;
import java.util.function.BooleanSupplier;

/**
 * Waits for what the other nodes must do while one is away. A starved machine may make them down each other meanwhile,
 * and then they owe nothing until the fault has healed, so every wait ends there.
 */
final class Absence {
    private final Scene scene;
    private final Member absent;
    private final List<Member> others;
    private final int exitsBefore;

    Absence(Scene scene, Member absent) {
        this.scene = scene;
        this.absent = absent;
        others = scene.cluster().without(absent);
        exitsBefore = Cluster.exitsOf(others);
    }

    void await(String goal, BooleanSupplier condition) {
        scene.await(goal + " without " + absent, () -> isCutShort() || condition.getAsBoolean());
    }

    /** Until another node owns the target and has acknowledged writes to it. */
    void awaitTakeover() {
        String key = scene.keys().target();
        await(
                "a takeover of " + key,
                () -> new Api(scene.bystanders(absent).getFirst())
                        .describe(key)
                        .filter(copies -> !copies.owner().equals(absent.name()))
                        .isPresent());
        try (Client client = scene.client("fault", scene.bystanders(absent).getLast())) {
            await("writes to " + key, () -> client.call(scene.keys().commands(Verb.VADD, key)));
        }
    }

    /** The line that reports the fault. */
    String describe(String done) {
        return absent + (isCutShort() ? ", cut short by another node's exit" : done.isEmpty() ? "" : ", " + done);
    }

    private boolean isCutShort() {
        return Cluster.exitsOf(others) > exitsBefore;
    }
}
