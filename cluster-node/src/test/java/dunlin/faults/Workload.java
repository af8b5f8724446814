package dunlin.faults;

import static dunlin.faults.Verb.DEL;
import static dunlin.faults.Verb.VADD;
import static dunlin.faults.Verb.VEMB;
import static dunlin.faults.Verb.VGETATTR;
import static dunlin.faults.Verb.VISMEMBER;
import static dunlin.faults.Verb.VREM;
import static dunlin.faults.Verb.VSETATTR;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The clients of one round. Each stays with one node, so that a node that is cut off goes on being asked. Readers are
 * apart from writers, who soon all wait for the failover and would never see a stale read.
 */
final class Workload implements AutoCloseable {
    private static final List<Verb> READS = List.of(VEMB, VEMB, VGETATTR, VGETATTR, VISMEMBER);
    private static final List<Verb> MIXED = List.of(VADD, VADD, VADD, VREM, VREM, VSETATTR, VEMB, VGETATTR, VISMEMBER);
    private static final List<Verb> REMOVING = List.of(VADD, VREM);
    private static final String BALLAST = "{\"ballast\":\"" + "x".repeat(4000) + "\"}";
    private static final int BALLAST_ELEMENTS = 16;
    private static final int BACK_OFF_MILLIS = 150;

    /** A few commits long, so that renewals and writes fall on both sides of a deadline. */
    private static final int LONGEST_LEAD_MILLIS = 60;

    private static final int PAUSES_WHEN_EASED = 10;
    private static final int USUAL_NODES = 3;

    private final Keys keys;

    /** Lengthens the pauses, so that more nodes do not mean more load. */
    private final double crowding;

    private final List<CompletableFuture<Void>> clients = new ArrayList<>();
    private final CountDownLatch stopped = new CountDownLatch(1);
    private volatile Emphasis emphasis = Emphasis.NONE;
    private volatile boolean eased;

    /** The set that gets the most commands. */
    private volatile String focus;

    enum Emphasis {
        NONE,
        /** Elements and keys are removed as fast as they are added. */
        DELETES,
        /** The target gets so many bytes that one checkpoint follows another. */
        CHECKPOINTS
    }

    Workload(List<Member> members, Keys keys, History history, Random seeds) {
        this.keys = keys;
        focus = keys.target();
        crowding = Math.max(1, members.size() / (double) USUAL_NODES);
        for (Member member : members) {
            start(new Client("writer1", member, false, history), 60, seeds, this::writes);
            start(new Client("writer2", member, false, history), 60, seeds, this::writes);
            start(new Client("reader", member, false, history), 40, seeds, random -> one(READS, focus, random));
            if (members.size() > 1) {
                start(
                        new Client("readonly", member, true, history),
                        80,
                        seeds,
                        random -> one(READS, key(random), random));
            }
            Random random = new Random(seeds.nextLong());
            spawn(() -> writeBallast(member, random));
        }
        takeTurns(
                600,
                seeds,
                random -> new Ephemera(new Api(pick(members, random)), history).takeTurn(pick(Keys.LASTING, random)));
        if (keys.allNodesNew()) {
            refillAndRenew(members, history, seeds);
            replaceAndRead(members, history, seeds);
        }
    }

    private void refillAndRenew(List<Member> members, History history, Random seeds) {
        Refills refills = new Refills(history);
        takeTurns(300, seeds, random -> refills.takeTurn(pick(members, random), pick(members, random), random));
        Renewals renewals = new Renewals(history);
        takeTurns(
                300,
                seeds,
                random -> renewals.takeTurn(
                        pick(members, random),
                        pick(members, random),
                        Duration.ofMillis(random.nextInt(LONGEST_LEAD_MILLIS)),
                        _ -> {}));
    }

    private void replaceAndRead(List<Member> members, History history, Random seeds) {
        Replacements replacements = new Replacements(history);
        String key = keys.withDocuments();
        takeTurns(200, seeds, random -> replacements.replace(new Api(pick(members, random)), key));
        takeTurns(100, seeds, random -> replacements.read(new Api(pick(members, random)), key, random));
    }

    void emphasize(Emphasis next) {
        emphasis = next;
    }

    /** Gives another set the commands that the target would get. */
    void focusOn(String key) {
        focus = key;
    }

    /** Has the clients pause much longer, or as usual again. */
    void ease(boolean slow) {
        eased = slow;
    }

    /** Returns once every command has its outcome in the history. */
    @Override
    public void close() {
        stopped.countDown();
        clients.forEach(CompletableFuture::join);
    }

    private void start(Client client, int pauseMillis, Random seeds, Function<Random, List<Command>> commands) {
        Random random = new Random(seeds.nextLong());
        spawn(() -> {
            try (client) {
                boolean succeeded;
                do {
                    succeeded = client.call(commands.apply(random));
                } while (goesOnAfter(succeeded ? random.nextInt(2 * pauseMillis) : BACK_OFF_MILLIS));
            }
        });
    }

    private void takeTurns(int longestPauseMillis, Random seeds, Consumer<Random> turn) {
        Random random = new Random(seeds.nextLong());
        spawn(() -> {
            while (goesOnAfter(random.nextInt(longestPauseMillis))) {
                turn.accept(random);
            }
        });
    }

    private List<Command> writes(Random random) {
        String key = key(random);
        boolean deletes = emphasis == Emphasis.DELETES;
        if (keys.fleeting().contains(key) && random.nextInt(deletes ? 3 : 12) == 0) {
            return one(List.of(DEL), key, random);
        }
        return Stream.generate(() -> one(deletes ? REMOVING : MIXED, key, random))
                .limit(random.nextInt(4) == 0 ? random.nextInt(2, 6) : 1)
                .flatMap(List::stream)
                .toList();
    }

    private List<Command> one(List<Verb> verbs, String key, Random random) {
        return List.of(Keys.command(pick(verbs, random), pick(keys.elementsOf(key), random)));
    }

    private String key(Random random) {
        return random.nextInt(3) == 0 ? focus : pick(keys.all(), random);
    }

    /** Overwrites a few large elements, which brings on checkpoints without growing the set. */
    private void writeBallast(Member member, Random random) {
        while (goesOnAfter(emphasis == Emphasis.CHECKPOINTS ? 60 : random.nextInt(800))) {
            String key = emphasis == Emphasis.CHECKPOINTS ? keys.target() : pick(Keys.LASTING, random);
            try (var connection = new Connection(member, false)) {
                connection.askAll(IntStream.range(0, BALLAST_ELEMENTS)
                        .mapToObj(i -> Command.add(key, "ballast-" + i, random.nextInt(1, 1 << 20), BALLAST))
                        .toList());
            } catch (IOException e) {
                // Ballast has no history, and is checked only where the copies are compared.
                Wait.pause(Duration.ofMillis(BACK_OFF_MILLIS));
            }
        }
    }

    private boolean goesOnAfter(int millis) {
        try {
            for (int pauses = 0; pauses < (eased ? PAUSES_WHEN_EASED : 1); pauses++) {
                if (stopped.await((long) (millis * crowding), TimeUnit.MILLISECONDS)) {
                    return false;
                }
            }
            return true;
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return false;
        }
    }

    private void spawn(Runnable client) {
        clients.add(CompletableFuture.runAsync(client, Thread.ofPlatform().daemon()::start));
    }

    static <T> T pick(List<T> choices, Random random) {
        return choices.get(random.nextInt(choices.size()));
    }
}
