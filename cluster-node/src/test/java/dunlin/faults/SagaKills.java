package dunlin.faults;

import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/**
 * The faults that send SIGKILL to a party of a migration. Source, target and saga are on three nodes. A trigger in the
 * database bars the saga from the next step, so the kill falls in the chosen one. Each party takes the steps in turn, from COPYING on.
 */
final class SagaKills {
    static final List<String> STEPS = List.of(
            "QUEUED", "RESERVING", "COPYING", "CATCHING_UP", "VERIFYING", "CUTTING_OVER", "CLEANING_UP", "ABORTING");
    private static final Map<Party, Integer> TURNS = new EnumMap<>(Party.class);
    private static final String BAR = """
            CREATE FUNCTION bar() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NULL; END';
            CREATE TRIGGER bar BEFORE UPDATE ON %s FOR EACH ROW WHEN (NEW.state IN (%s)) EXECUTE FUNCTION bar()
            """;

    enum Party {
        SOURCE,
        TARGET,
        SAGA
    }

    private SagaKills() {}

    static String kill(Scene scene, Party party) {
        String step = STEPS.get((STEPS.indexOf("COPYING") + TURNS.merge(party, 1, Integer::sum) - 1) % STEPS.size());
        Cluster cluster = scene.cluster();
        Member coordinator = scene.coordinator();
        Member target = prepare(scene, coordinator);
        Api api = new Api(coordinator);
        // Slow enough for the kill to fall inside the transfer.
        api.control(
                "PATCH",
                "/settings",
                "{'transferBytesPerSecond': %d}".formatted(step.equals("COPYING") ? 1 << 16 : 1 << 27));
        holdIn(step, "migration", cluster.database());
        Migration move = Migration.start(scene, target);
        if (step.equals("ABORTING")) {
            awaitStep(move, "CATCHING_UP");
            api.control("DELETE", "/migrations/" + move.id(), "");
        }
        awaitStep(move, step);
        Wait.pause(Duration.ofMillis(
                scene.random().nextBoolean() ? 0 : scene.random().nextInt(200)));
        Member victim = switch (party) {
            case SOURCE -> move.source();
            case TARGET -> target;
            case SAGA -> coordinator;
        };
        var absence = new Absence(scene, victim);
        victim.kill();
        cluster.database().run("UPDATE cluster_settings SET transfer_rate = 1 << 27; DROP FUNCTION bar CASCADE");
        boolean staysDown = scene.random().nextBoolean();
        if (staysDown) {
            absence.await("the end of the migration", () -> move.state().matches("DONE|ABORTED"));
        }
        victim.start();
        String end = move.awaitEnd();
        String detail =
                absence.describe("in %s, back %s: %s".formatted(step, staysDown ? "after the end" : "at once", end));
        scene.awaitWhole();
        Wait.forSuccess("the migration to leave nothing", move::requireNoLeak);
        Wait.forSuccess(
                "the replicas to be asked for again",
                () -> api.create(
                        move.key(),
                        Keys.replicasOf(move.key(), cluster.members().size())));
        return detail;
    }

    /** Leaves the set without replicas, so that there is something to copy, and away from the saga. Gives the target. */
    private static Member prepare(Scene scene, Member coordinator) {
        String key = scene.keys().target();
        new Api(coordinator).create(key, 0);
        if (scene.owner() == coordinator) {
            Migration.start(scene, scene.pick(scene.cluster().without(coordinator)))
                    .requireDone();
        }
        Wait.until(
                "the replicas to go",
                () -> scene.cluster()
                                .database()
                                .number("SELECT COUNT(*) FROM set_replica JOIN vector_set ON id = set_id WHERE "
                                        + Postgres.rowOf(key))
                        == 0);
        Member source = scene.owner();
        return scene.pick(scene.cluster().without(coordinator).stream()
                .filter(member -> member != source)
                .toList());
    }

    /** Keeps the sagas of a table from leaving a step. One that is to abort is first held in CATCHING_UP. */
    static void holdIn(String step, String table, Postgres database) {
        String barred = switch (step) {
            case "ABORTING" -> "'VERIFYING', 'ABORTED'";
            case "CLEANING_UP" -> "'DONE'";
            default -> "'" + STEPS.get(STEPS.indexOf(step) + 1) + "'";
        };
        database.run(BAR.formatted(table, barred));
    }

    private static void awaitStep(Migration move, String step) {
        Wait.closely("the step " + step, () -> move.state().equals(step));
    }
}
