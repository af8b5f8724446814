package dunlin.faults;

import dunlin.diskann.Bytes;
import dunlin.persistence.SetKey;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * The fault that sends SIGKILL to a party of a rename, in each of its steps in turn. The clients use the set through an alias,
 * which follows it, so their histories go on across the switch. The set must end up under exactly one of its names.
 */
final class RenameKills {
    private static final List<String> STEPS = List.of("the switch", "the seal", "the hand-over");
    private static final AtomicInteger TURNS = new AtomicInteger();

    private RenameKills() {}

    static String kill(Scene scene) {
        Switching.Turn turn = Switching.Turn.of(TURNS.getAndIncrement(), STEPS);
        Postgres database = scene.cluster().database();
        Api api = new Api(scene.pick(scene.cluster().members()));
        String from = "before-" + scene.keys().round();
        String alias = "alias-" + scene.keys().round();
        int partitions = scene.pick(List.of(1, 3));
        api.call(
                "PUT",
                "/sets/" + from,
                "{'dimensions': %d, 'partitions': %d}".formatted(Command.DIMENSIONS, partitions));
        api.call("PUT", "/aliases/" + alias, "{'set': '%s'}".formatted(from));
        scene.workload().focusOn(alias);
        Wait.until("writes through the alias", scene.writesFromNow(30));

        Member source = Switching.ownerOf(scene, from, 0);
        String to = Switching.nameAwayFrom(scene, source, "after-");
        Member target = Switching.ownerOf(scene, to, 0);
        Member caller = scene.pick(scene.cluster().members().stream()
                .filter(each -> each != source && each != target)
                .toList());
        Member victim = switch (turn.party()) {
            case SOURCE -> source;
            case TARGET -> target;
            case DIRECTOR -> caller;
        };
        var absence = new Absence(scene, victim);
        // No client writes to the alias itself, so its next event is its seal.
        switch (turn.step()) {
            case "the seal" -> Switching.stallAt(database, "vector_set", "NEW.name = '%s'::bytea".formatted(alias));
            default ->
                Switching.stallAt(
                        database,
                        "vector_set",
                        "NEW.name <> OLD.name AND OLD.slot = " + new SetKey(0, Bytes.utf8(from)).slot());
        }
        CompletableFuture<Boolean> renamed = CompletableFuture.supplyAsync(
                () -> rename(caller, from, to), Thread.ofPlatform().daemon()::start);
        Switching.awaitStall(database);
        if (turn.step().equals("the hand-over")) {
            Wait.closely("the switch", () -> !namesAmong(database, to).isEmpty());
        }
        victim.kill();
        Switching.release(database);
        victim.start();
        boolean acknowledged = renamed.join();
        scene.awaitWhole();

        List<String> names = namesAmong(database, from, to);
        String aliased = Wait.forResult(
                "the alias",
                () -> api.call("GET", "/aliases/" + alias, "").path("set").asText());
        if (!names.equals(List.of(aliased)) || (acknowledged && !aliased.equals(to))) {
            throw new Finding.Fatal(
                    Finding.Kind.VIOLATION,
                    "after a rename that was%s acknowledged, %s exist and the alias has %s"
                            .formatted(acknowledged ? "" : " not", names, aliased));
        }
        Switching.awaitNoLeak(scene);
        return "%s of %d partitions in %s: %s"
                .formatted(turn.party(), partitions, turn.step(), absence.describe("named " + aliased));
    }

    /** Tells whether it was acknowledged. */
    private static boolean rename(Member through, String from, String to) {
        try (var connection = new Connection(through, false)) {
            return connection
                    .askAll(List.of(List.of("RENAME", from, to)))
                    .getFirst()
                    .equals(List.of("OK"));
        } catch (IOException _) {
            return false;
        }
    }

    private static List<String> namesAmong(Postgres database, String... names) {
        return database.run(
                "SELECT convert_from(name, 'UTF8') FROM vector_set WHERE db = 0 AND NOT deleted AND name IN ('%s')"
                        .formatted(String.join("', '", names)));
    }
}
