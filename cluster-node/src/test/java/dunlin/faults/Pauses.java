package dunlin.faults;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;

/** The faults that send SIGSTOP, and later SIGCONT. */
final class Pauses {
    private Pauses() {}

    /** The owner wakes with requests to answer, and with no row left in the journal for its next event to hit. */
    static String owner(Scene scene) {
        Member victim = scene.take(scene.owner());
        var absence = new Absence(scene, victim);
        victim.pause();
        absence.awaitTakeover();
        scene.workload().emphasize(Workload.Emphasis.CHECKPOINTS);
        absence.await("a checkpoint and a prune", prunedPastNow(scene));
        scene.workload().emphasize(Workload.Emphasis.NONE);

        List<Client> waiting = new ArrayList<>();
        for (Verb verb : List.of(Verb.VEMB, Verb.VGETATTR, Verb.VADD, Verb.VREM)) {
            Client client = scene.client("late-" + verb, victim);
            if (client.send(scene.keys().commands(verb, scene.keys().target()))) {
                waiting.add(client);
            }
        }
        victim.resume();
        for (Client client : waiting) {
            client.receive();
            client.close();
        }
        return absence.describe("through a takeover, a checkpoint and a prune");
    }

    private static BooleanSupplier prunedPastNow(Scene scene) {
        Postgres database = scene.cluster().database();
        String row = "FROM vector_set s WHERE " + Postgres.rowOf(scene.keys().target());
        long next = Wait.forResult("the database", () -> database.number("SELECT head + 1 " + row));
        long generation = Wait.forResult("the database", () -> database.number("SELECT generation " + row));
        String pruned = """
                SELECT COUNT(*) %s AND head >= %d
                AND NOT EXISTS (SELECT 1 FROM journal WHERE set_id = s.id AND seq <= %d)
                AND EXISTS (SELECT 1 FROM checkpoint c WHERE set_id = s.id AND c.generation > %d)
                """.formatted(row, next, next, generation);
        return () -> database.number(pruned) == 1;
    }

    /** The replica wakes to a set of the same name that is another set, with other elements. */
    static String recreateBehindReplica(Scene scene) {
        String key = "recreated-" + scene.keys().round();
        scene.insist(scene.pick(scene.spared()), Verb.VADD, key);
        Member victim = scene.take(scene.replicaOf(key));
        Member through = scene.pick(scene.bystanders(victim));
        var absence = new Absence(scene, victim);
        List<Element> elements = scene.keys().elementsOf(key);
        victim.pause();
        try (Client client = scene.client("fault", through)) {
            absence.await("a change", () -> client.call(scene.keys().commands(Verb.VSETATTR, key)));
            absence.await("a delete", () -> client.call(List.of(Keys.command(Verb.DEL, elements.getFirst()))));
            for (Element element : elements.subList(0, elements.size() / 2)) {
                absence.await("an add", () -> client.call(List.of(Keys.command(Verb.VADD, element))));
            }
        }
        victim.resume();
        return absence.describe("");
    }
}
