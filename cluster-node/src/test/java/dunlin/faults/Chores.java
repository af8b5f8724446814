package dunlin.faults;

import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** What an operator does on purpose. No client may get an error reply meanwhile. */
final class Chores {
    private Chores() {}

    static String move(Scene scene) {
        return withoutErrors(scene, false, () -> {
            Migration move = Migration.start(scene, scene.pick(scene.cluster().without(scene.owner())));
            move.requireDone();
            Wait.forSuccess("the migration to leave nothing", move::requireNoLeak);
            return move.source() + " to " + move.target();
        });
    }

    /** Drains the owner, and then has rebalancing fill it again. */
    static String drain(Scene scene) {
        Member node = scene.owner();
        Api api = new Api(scene.pick(scene.cluster().members()));
        Supplier<Api.NodeState> state = () -> api.nodes().stream()
                .filter(each -> each.name().equals(node.name()))
                .findFirst()
                .orElseThrow();
        // A read gives a slot an owner, so there are some that no earlier move has pinned.
        IntStream.range(0, 12).forEach(i -> api.describe("absent-" + i));
        return withoutErrors(scene, false, () -> {
            api.control("POST", "/nodes/" + node + "/drain", "");
            Wait.until(
                    node + " to be empty",
                    () -> state.get().slots() + state.get().loadedSets() == 0
                            && node.contextsOnDisk().isEmpty());
            api.control("PATCH", "/settings", "{'rebalance': true}");
            api.control("DELETE", "/nodes/" + node + "/drain", "");
            Wait.until(node + " to get a share", () -> state.get().slots() > 0);
            api.control("PATCH", "/settings", "{'rebalance': false}");
            Wait.until(
                    "the last migration",
                    () -> api.control("GET", "/migrations?active=true", "")
                            .path("migrations")
                            .isEmpty());
            return node.name();
        });
    }

    /** One node after another, each as soon as the one before is ready. */
    static String rollingUpgrade(Scene scene) {
        String version = "0.2." + scene.keys().round();
        return withoutErrors(scene, true, () -> {
            for (Member member : scene.cluster().members().reversed()) {
                member.upgrade(version);
                scene.awaitAfterStarts(member + " to be ready", new Api(member)::requireReady);
            }
            return "to " + version;
        });
    }

    static String withoutErrors(Scene scene, boolean nodesClose, Supplier<String> chore) {
        long start = System.nanoTime();
        String detail = chore.get();
        Wait.until("writes afterwards", scene.writesFromNow(20));
        List<Operation> operations = scene.history().since(start);
        for (Operation operation : operations) {
            if (operation.outcome() instanceof Outcome.Failed
                    || (operation.outcome() instanceof Outcome.Unknown unknown && (unknown.isReply() || !nodesClose))) {
                throw new Finding.Fatal(Finding.Kind.ERROR, "a client noticed: " + operation);
            }
        }
        long slowest = operations.stream()
                .mapToLong(operation -> operation.end() - operation.start())
                .max()
                .orElseThrow();
        return detail + ", slowest reply " + TimeUnit.NANOSECONDS.toMillis(slowest) + " ms";
    }
}
