package dunlin.faults;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;

/** The faults of the object store, and SIGKILL of a node in each step of writing and collecting objects. */
final class StoreFaults {
    static final String PREFIX = "faults";

    /** Holds one transaction, and lets all later ones pass. */
    private static final String STALL = """
            CREATE SEQUENCE bar_turns;
            CREATE FUNCTION bar() RETURNS trigger LANGUAGE plpgsql
              AS 'BEGIN IF nextval(''bar_turns'') = 1 THEN PERFORM pg_sleep(0.8); END IF; RETURN NULL; END';
            CREATE CONSTRAINT TRIGGER bar AFTER %s INITIALLY %s FOR EACH ROW WHEN (%s) EXECUTE FUNCTION bar()
            """;

    private static final String STALLED =
            "SELECT name FROM cluster_node JOIN pg_stat_activity ON application_name = 'dunlin-' || id WHERE wait_event = 'PgSleep'";

    private static final AtomicInteger TURNS = new AtomicInteger();

    /** The transactions in the life of an object. Each is cut off before its commit, and again just after it. */
    private enum Step {
        ANNOUNCING("INSERT ON stored_object", "NEW.users < 0"),
        USING("INSERT ON page_pack", "TRUE"),
        FINISHING("INSERT ON checkpoint", "TRUE"),
        RELEASING("DELETE ON page_pack", "TRUE"),
        RENEWING("UPDATE ON object_store", "NEW.counter > OLD.counter"),
        FORGETTING("DELETE ON stored_object", "TRUE");

        final String event;
        final String condition;

        Step(String event, String condition) {
            this.event = event;
            this.condition = condition;
        }
    }

    private StoreFaults() {}

    /** Checkpoints fall due while the store is gone or hangs. Writes must go on. */
    static String outage(Scene scene) {
        S3Server store = scene.cluster().store();
        boolean hangs = scene.random().nextBoolean();
        scene.workload().emphasize(Workload.Emphasis.CHECKPOINTS);
        Wait.pause(scene.failovers(0, 0.5));
        Runnable harm = hangs ? store::pause : store::close;
        harm.run();
        Wait.pause(scene.failovers(0.5, 2));
        scene.await("writes without the object store", scene.writesFromNow(20));
        Runnable heal = hangs ? store::resume : store::start;
        heal.run();
        return hangs ? "it hung" : "it was killed";
    }

    static String kill(Scene scene) {
        int turn = TURNS.getAndIncrement();
        Step step = Step.values()[turn / 2 % Step.values().length];
        boolean commits = turn % 2 == 1;
        Postgres database = scene.cluster().database();
        scene.workload().emphasize(Workload.Emphasis.CHECKPOINTS);
        database.run(STALL.formatted(step.event, commits ? "DEFERRED" : "IMMEDIATE", step.condition));
        List<String> stalled = new ArrayList<>();
        Wait.closely("a node in the step " + step, () -> stalled.addAll(database.run(STALLED)));
        Member victim = scene.cluster().named(stalled.getFirst());
        victim.kill();
        victim.wipe();
        scene.workload().emphasize(Workload.Emphasis.NONE);
        victim.start();
        Wait.forSuccess(
                "the trigger to go",
                () -> database.run("DROP FUNCTION IF EXISTS bar CASCADE; DROP SEQUENCE IF EXISTS bar_turns"));
        scene.awaitWhole();
        awaitNoOrphan(scene);
        return "%s %s %s".formatted(victim, commits ? "after" : "in", step);
    }

    /** Checkpoints go on, so only the objects from before count. Each must come to be used or deleted. */
    private static void awaitNoOrphan(Scene scene) {
        Postgres database = scene.cluster().database();
        S3Server store = scene.cluster().store();
        Set<String> suspects = new HashSet<>(store.objects(PREFIX));
        suspects.addAll(database.run("SELECT name FROM stored_object"));
        Wait.forSuccess("the orphans to go", () -> {
            Set<String> present = new HashSet<>(store.objects(PREFIX));
            List<String> used = database.run("SELECT object FROM page_pack");

            suspects.removeIf(name -> used.contains(name) && present.contains(name));
            present.addAll(database.run("SELECT name FROM stored_object"));
            suspects.retainAll(present);
            Wait.require(suspects.isEmpty(), suspects + " are unused, or used and missing");
        });
    }
}
