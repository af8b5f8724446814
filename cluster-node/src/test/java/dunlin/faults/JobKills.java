package dunlin.faults;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The faults that send SIGKILL to a party of a rebuild or a copy, in each of its steps in turn, and inside the commit of its
 * switch. The job must still finish, unless it was cancelled.
 */
final class JobKills {
    private static final int FILLERS = 1300;
    private static final String IN_SWITCH = "the switch";
    private static final List<String> STEPS =
            Stream.concat(Stream.of(IN_SWITCH), SagaKills.STEPS.stream()).toList();
    private static final Map<Kind, Integer> TURNS = new EnumMap<>(Kind.class);

    enum Kind {
        REBUILD,
        COPY
    }

    /** A job that the harness has asked for, as the database has it. */
    private record Job(Postgres database, long id) {
        static Job start(Scene scene, String key, String route, String order) {
            return start(scene.cluster(), scene.pick(scene.cluster().members()), key, route, order);
        }

        static Job start(Cluster cluster, Member through, String key, String route, String order) {
            Api api = new Api(through);
            long id = Wait.forResult(
                    "a job to be accepted",
                    () -> api.call("POST", "/sets/" + key + route, order)
                            .path("id")
                            .asLong());
            return new Job(cluster.database(), id);
        }

        String state() {
            return database.run("SELECT state FROM job WHERE id = " + id).getFirst();
        }

        boolean hasEnded() {
            return state().matches("DONE|ABORTED");
        }

        void awaitStep(String step) {
            Wait.closely("the step " + step, () -> state().equals(step));
        }

        void requireEnd(String wanted) {
            Wait.until("the end of job " + id, this::hasEnded);
            if (!state().equals(wanted)) {
                throw new Finding.Fatal(
                        Finding.Kind.ERROR,
                        "job %d is %s: %s"
                                .formatted(id, state(), database.run("SELECT reason FROM job WHERE id = " + id)));
            }
        }
    }

    private JobKills() {}

    /** Makes each partition of a set too large to be scanned, and rebuilds it with a kind of index. */
    static void fillAndIndex(Cluster cluster, String key, String index) {
        Member node = cluster.members().getFirst();
        try (var connection = new Connection(node, false)) {
            connection.askAll(IntStream.range(0, FILLERS * Keys.partitionsOf(key))
                    .mapToObj(i -> Command.add(key, "filler-" + i, (1 << 20) - 1 - 131 * i, "{}"))
                    .toList());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        Job.start(cluster, node, key, "/rebuild", "{'index': '%s'}".formatted(index))
                .requireEnd("DONE");
    }

    /** Into other partitions and back. No client may get an error reply. */
    static String rebuildUnharmed(Scene scene) {
        String key = reshapable(scene);
        return Chores.withoutErrors(scene, false, () -> {
            rebuild(scene, key, Keys.partitionsOf(key) + 2).requireEnd("DONE");
            rebuild(scene, key, Keys.partitionsOf(key)).requireEnd("DONE");
            Switching.awaitNoLeak(scene);
            return key;
        });
    }

    static String kill(Scene scene, Kind kind) {
        Switching.Turn turn = Switching.Turn.of(TURNS.merge(kind, 1, Integer::sum) - 1, STEPS);
        Postgres database = scene.cluster().database();
        String key = reshapable(scene);
        Member source = Switching.ownerOf(scene, key, 0);
        String name = kind == Kind.COPY ? Switching.nameAwayFrom(scene, source, "copy-") : key;
        int partitions = Keys.partitionsOf(key) + (kind == Kind.REBUILD ? 3 : 0);
        String witness = "witness-" + scene.keys().round();
        Api api = new Api(scene.coordinator());
        api.call("PUT", "/sets/" + key + "/elements/" + witness, "{'vector': %s}".formatted(Command.vector(1)));

        boolean cancels = turn.step().equals("ABORTING");
        if (turn.step().equals(IN_SWITCH)) {
            Switching.stallAt(database, "job", "NEW.switched AND NOT OLD.switched");
        } else {
            SagaKills.holdIn(turn.step(), "job", database);
        }
        // Slow enough for the kill to fall inside the transfer.
        api.control(
                "PATCH",
                "/settings",
                "{'transferBytesPerSecond': %d}".formatted(turn.step().equals("COPYING") ? 1 << 16 : 1 << 27));
        Member victim = switch (turn.party()) {
            case SOURCE -> source;
            case TARGET -> null;
            case DIRECTOR -> api.member();
        };
        Job job = kind == Kind.COPY
                ? Job.start(scene, key, "/copy", "{'to': '%s'}".formatted(name))
                : rebuild(scene, key, partitions);
        if (victim == null) {
            // Asking for the job has had the new shards' slots placed.
            victim = IntStream.range(0, partitions)
                    .mapToObj(index -> Switching.ownerOf(scene, name, index))
                    .filter(owner -> owner != source)
                    .findFirst()
                    .orElse(source);
        }
        if (cancels) {
            job.awaitStep("CATCHING_UP");
            api.call("DELETE", "/jobs/" + job.id(), "");
        }
        if (turn.step().equals(IN_SWITCH)) {
            Switching.awaitStall(database);
        } else {
            job.awaitStep(turn.step());
        }

        String detail = strike(scene, victim, job);
        job.requireEnd(cancels ? "ABORTED" : "DONE");
        scene.awaitWhole();
        if (kind == Kind.COPY) {
            checkCopy(api, name, witness, !cancels);
        } else {
            rebuild(scene, key, Keys.partitionsOf(key)).requireEnd("DONE");
        }
        Switching.awaitNoLeak(scene);
        return "%s of %s in %s: %s".formatted(turn.party(), key, turn.step(), detail);
    }

    private static String strike(Scene scene, Member victim, Job job) {
        var absence = new Absence(scene, victim);
        victim.kill();
        Switching.release(job.database());
        job.database().run("UPDATE cluster_settings SET transfer_rate = 1 << 27");
        boolean staysDown = scene.random().nextBoolean();
        if (staysDown) {
            absence.await("the end of the job", job::hasEnded);
        }
        victim.start();
        return absence.describe(staysDown ? "back after the end" : "back at once");
    }

    /** A copy must have what was written before it was asked for, and one that was cancelled must not exist. */
    private static void checkCopy(Api api, String name, String witness, boolean expected) {
        if (Wait.forResult("a look at " + name, () -> api.describe(name).isPresent()) != expected) {
            throw new Finding.Fatal(Finding.Kind.VIOLATION, name + (expected ? " does not exist" : " exists"));
        }
        if (expected) {
            Wait.forSuccess(
                    witness + " in " + name, () -> api.call("GET", "/sets/" + name + "/elements/" + witness, ""));
            Wait.forSuccess("the copy to go", () -> api.call("DELETE", "/sets/" + name, ""));
        }
    }

    private static Job rebuild(Scene scene, String key, int partitions) {
        String codes = scene.pick(List.of("q8", "bin", "noquant"));
        String index = scene.pick(List.of("graph", "hnsw", "ivf-pq", "scann"));
        return Job.start(
                scene,
                key,
                "/rebuild",
                "{'partitions': %d, 'quantization': '%s', 'index': '%s'}".formatted(partitions, codes, index));
    }

    /** Focuses the clients on a set that may have partitions, unlike the one whose documents they replace. */
    private static String reshapable(Scene scene) {
        String key = scene.pick(Keys.LASTING.stream()
                .filter(each -> !each.equals(scene.keys().withDocuments()))
                .toList());
        scene.workload().focusOn(key);
        return key;
    }
}
