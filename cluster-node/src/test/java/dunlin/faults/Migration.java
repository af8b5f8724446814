package dunlin.faults;

import java.util.HashSet;
import java.util.Set;

/** A migration that the harness has asked for, as the database has it. */
record Migration(Cluster cluster, long id, String key, Member source, Member target) {
    private static final String CONTEXTS =
            "SELECT context FROM set_context c JOIN cluster_node n ON n.folder = c.folder WHERE n.name = '%s'";

    static Migration start(Scene scene, Member target) {
        Member source = scene.owner();
        String key = scene.keys().target();
        Api api = new Api(scene.pick(scene.cluster().members()));
        long id = Wait.forResult(
                "a migration to be accepted",
                () -> api.control(
                                "POST",
                                "/migrations",
                                "{'set': '%s', 'partition': 0, 'to': '%s'}".formatted(key, target))
                        .path("id")
                        .asLong());
        return new Migration(scene.cluster(), id, key, source, target);
    }

    String state() {
        return cluster.database()
                .run("SELECT state FROM migration WHERE id = " + id)
                .getFirst();
    }

    /** Gives DONE or ABORTED. */
    String awaitEnd() {
        return Wait.forResult("the end of migration " + id, () -> {
            String state = state();
            Wait.require(state.matches("DONE|ABORTED"), "it is " + state);
            return state;
        });
    }

    void requireDone() {
        if (!awaitEnd().equals("DONE")) {
            throw new Finding.Fatal(
                    Finding.Kind.ERROR,
                    "migration " + id + " was aborted: "
                            + cluster.database().run("SELECT reason FROM migration WHERE id = " + id));
        }
    }

    /** Nothing is reserved, every file has its context, and the party that lost has no copy, unless it has a duty. */
    void requireNoLeak() {
        Postgres database = cluster.database();
        Wait.require(
                database.number("SELECT COUNT(*) FROM set_context WHERE state = 'MIGRATING'") == 0,
                "contexts are still reserved");
        requireNoOrphanFiles(cluster);
        Member loser = state().equals("DONE") ? source : target;
        Wait.require(
                database.run(
                                CONTEXTS.formatted(loser) + " AND set_id = (SELECT id FROM vector_set v WHERE "
                                        + Postgres.rowOf(key)
                                        + " AND NOT EXISTS (SELECT 1 FROM slot_owner s WHERE s.slot = v.slot AND s.node = n.id)"
                                        + " AND NOT EXISTS (SELECT 1 FROM set_replica r WHERE r.set_id = v.id AND r.node = n.id))")
                        .isEmpty(),
                loser + " still has a copy of " + key);
    }

    static void requireNoOrphanFiles(Cluster cluster) {
        for (Member member : cluster.members()) {
            Set<Long> orphans = new HashSet<>(member.contextsOnDisk());
            cluster.database()
                    .run(CONTEXTS.formatted(member))
                    .forEach(context -> orphans.remove(Long.valueOf(context)));
            Wait.require(orphans.isEmpty(), member + " has orphan files of the contexts " + orphans);
        }
    }
}
