package dunlin.faults;

import java.util.List;

/** The faults that send SIGKILL. */
final class Kills {
    private Kills() {}

    static String owner(Scene scene) {
        return kill(scene, scene.owner(), false);
    }

    static String replica(Scene scene) {
        return kill(scene, scene.replica(), false);
    }

    static String coordinator(Scene scene) {
        return kill(scene, scene.coordinator(), false);
    }

    static String wipeOwner(Scene scene) {
        return kill(scene, scene.owner(), true);
    }

    /** A quick supervisor brings the node back while its last life is still a member. A slow one does not. */
    private static String kill(Scene scene, Member wanted, boolean wipe) {
        Member victim = scene.take(wanted);
        boolean staysDown =
                scene.random().nextBoolean() && scene.cluster().members().size() > 1;
        var absence = new Absence(scene, victim);
        victim.kill();
        if (wipe) {
            victim.wipe();
        }
        if (staysDown) {
            absence.awaitTakeover();
        }
        victim.start();
        return absence.describe(staysDown ? "back once the others write" : "back at once");
    }

    static String all(Scene scene) {
        List<Member> members = scene.cluster().members();
        boolean wipe = scene.random().nextInt(3) == 0;
        members.forEach(Member::kill);
        if (wipe) {
            members.forEach(Member::wipe);
        }
        members.forEach(Member::start);
        return wipe ? "folders wiped" : "folders kept";
    }

    static String replicaDuringDeletes(Scene scene) {
        Member victim = scene.take(scene.replica());
        scene.workload().emphasize(Workload.Emphasis.DELETES);
        scene.await("deletes", scene.writesFromNow(20));
        victim.kill();
        victim.start();
        return victim.name();
    }

    /** Takes an acknowledged write out of the database. Its set is too small for a checkpoint to hold it. */
    static String plantLostWrite(Scene scene) {
        String key = "planted-" + scene.keys().round();
        List<Member> members = scene.cluster().members();
        scene.insist(members.getFirst(), Verb.VADD, key);
        scene.insist(members.getFirst(), Verb.VSETATTR, key);
        members.forEach(Member::kill);
        members.forEach(Member::wipe);
        long lost = scene.cluster().database().number("""
                WITH rewound AS (UPDATE vector_set SET head = head - 1 WHERE %s RETURNING id, head)
                DELETE FROM journal USING rewound WHERE set_id = id AND seq > head RETURNING seq
                """.formatted(Postgres.rowOf(key)));
        members.forEach(Member::start);
        return "event " + lost + " of " + key;
    }
}
