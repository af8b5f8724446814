package dunlin.faults;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Clients that ask for more than the nodes can give, within the documented limits: huge replies, replies that nobody
 * reads, slow searches whose clients hang up, and long transactions. Any of it may be refused, but no node may be put out.
 */
final class Flood {
    private static final String HEAVY = "{flood}heavy";
    private static final String WORDY = "{flood}wordy";
    private static final String BUSY = "{flood}busy";
    private static final int ELEMENTS = 20_000;
    private static final int DIMENSIONS = 192;
    private static final int AT_ONCE = 500;
    private static final int LONG_TEXTS = 40;
    private static final int TRANSACTION = 50_000;
    private static final Duration PAUSE = Duration.ofMillis(300);
    private static final String IN_GOOD_STANDING = "SELECT id FROM cluster_node WHERE NOT deposed ORDER BY id";

    private static final List<String> EXACT = List.of("VSIM", HEAVY, "ELE", "e0", "TRUTH");
    private static final List<String> EVERYTHING =
            List.of("VSIM", HEAVY, "ELE", "e0", "WITHSCORES", "COUNT", "1000000");
    private static final List<String> SUBSTRING = List.of("VSIM", WORDY, "ELE", "e0", "FILTER", "'xxy' in .text");

    private final Scene scene;
    private final List<CompletableFuture<Void>> clients = new ArrayList<>();
    private final Queue<Connection> connections = new ConcurrentLinkedQueue<>();
    private final AtomicInteger answered = new AtomicInteger();
    private final AtomicInteger refused = new AtomicInteger();
    private final CompletableFuture<Void> ended = new CompletableFuture<>();

    private interface Turn {
        void take(Member member) throws IOException;
    }

    private Flood(Scene scene) {
        this.scene = scene;
    }

    static String overload(Scene scene) {
        Postgres database = scene.cluster().database();
        List<String> before = database.run(IN_GOOD_STANDING);
        int exits = Cluster.exitsOf(scene.cluster().members());
        Member through = scene.pick(scene.cluster().members());
        fill(through, new Random(scene.random().nextLong()));
        Duration length = scene.failovers(1.5, 2);

        Flood flood = new Flood(scene);
        flood.lastFor(length);

        ask(through, List.of(EXACT, SUBSTRING, List.of("DEL", HEAVY, WORDY, BUSY)));
        // A node that has fallen behind is put out only some time later.
        Wait.pause(scene.failover());
        if (!database.run(IN_GOOD_STANDING).equals(before)
                || Cluster.exitsOf(scene.cluster().members()) > exits) {
            throw new Finding.Fatal(Finding.Kind.ERROR, "a node that was only busy was put out, or exited");
        }
        return "for %d ms, %s huge replies, %s refused or given up"
                .formatted(length.toMillis(), flood.answered, flood.refused);
    }

    /** The sets are flat, since their graphs would take longer to build than the fault lasts. */
    private static void fill(Member through, Random random) {
        for (String key : List.of(HEAVY, WORDY, BUSY)) {
            String settings =
                    "{'dimensions': %d, 'index': 'flat', 'replicas': 0}".formatted(key.equals(HEAVY) ? DIMENSIONS : 2);
            Wait.forSuccess("the set " + key, () -> new Api(through).call("PUT", Api.pathOf(key), settings));
        }
        for (int from = 0; from < ELEMENTS; from += AT_ONCE) {
            ask(
                    through,
                    IntStream.range(from, from + AT_ONCE)
                            .mapToObj(i -> List.of("VADD", HEAVY, "FP32", randomVector(random), "e" + i))
                            .toList());
        }
        String text = "{\"text\":\"" + "x".repeat(500_000) + "\"}";
        for (int i = 0; i < LONG_TEXTS; i++) {
            ask(through, List.of(List.of("VADD", WORDY, "VALUES", "2", "1", "0", "e" + i, "SETATTR", text)));
        }
    }

    private void lastFor(Duration length) {
        List<List<String>> transaction = Stream.of(
                        Stream.of(List.of("MULTI")),
                        IntStream.range(0, TRANSACTION)
                                .mapToObj(i -> List.of("VADD", BUSY, "VALUES", "2", "1", "0", "e" + i)),
                        Stream.of(List.of("EXEC")))
                .flatMap(commands -> commands)
                .toList();
        start(8, this::readHugeReply);
        start(4, member -> hangUp(member, Collections.nCopies(1000, EXACT)));
        start(1, member -> hangUp(member, Collections.nCopies(100, SUBSTRING)));
        start(2, member -> {
            connect(member).send(Collections.nCopies(200, EVERYTHING));
            ended.join();
        });
        start(1, member -> {
            try (Connection connection = connect(member)) {
                for (int from = 0; from < transaction.size(); from += AT_ONCE) {
                    connection.askAll(transaction.subList(from, Math.min(transaction.size(), from + AT_ONCE)));
                }
            }
        });
        Wait.pause(length);
        ended.complete(null);
        Wait.until("the flood's clients to stop", () -> {
            connections.forEach(Connection::close);
            return clients.stream().allMatch(CompletableFuture::isDone);
        });
        for (CompletableFuture<Void> client : clients) {
            if (client.isCompletedExceptionally()) {
                throw new Finding.Fatal(
                        Finding.Kind.ERROR, client.exceptionNow().toString());
            }
        }
    }

    private void start(int count, Turn turn) {
        for (int i = 0; i < count; i++) {
            Member member = scene.pick(scene.cluster().members());
            Runnable client = () -> {
                for (; !ended.isDone(); Wait.pause(PAUSE)) {
                    try {
                        turn.take(member);
                    } catch (IOException _) {
                        // The node may refuse any of this, and the end of the flood closes every connection.
                    }
                }
            };
            clients.add(CompletableFuture.runAsync(client, Thread.ofPlatform().daemon()::start));
        }
    }

    private void readHugeReply(Member member) {
        String search =
                "{'vector': %s, 'count': 1000000, 'withVectors': true}".formatted(Collections.nCopies(DIMENSIONS, 1));
        int status = new Api(member).discard(Api.pathOf(HEAVY) + "/search", search, ended);
        if (status == 400 || status == 404 || status == 500) {
            throw new IllegalStateException(member + " answered a search of the flood with " + status);
        }
        (status == 200 ? answered : refused).incrementAndGet();
    }

    private void hangUp(Member member, List<List<String>> commands) throws IOException {
        try (Connection connection = connect(member)) {
            connection.send(commands);
            Wait.pause(PAUSE);
        }
    }

    private Connection connect(Member member) throws IOException {
        Connection connection = new Connection(member, false);
        connections.add(connection);
        return connection;
    }

    private static void ask(Member member, List<List<String>> commands) {
        Wait.forSuccess(member + " to take the flood's " + commands.getFirst().getFirst(), () -> {
            try (Connection connection = new Connection(member, false)) {
                connection.askAll(commands);
            } catch (IOException e) {
                throw new Wait.NotYet(e.toString());
            }
        });
    }

    private static String randomVector(Random random) {
        ByteBuffer bytes = ByteBuffer.allocate(DIMENSIONS * Float.BYTES).order(ByteOrder.LITTLE_ENDIAN);
        while (bytes.hasRemaining()) {
            bytes.putFloat(random.nextFloat(-1, 1));
        }
        return new String(bytes.array(), ISO_8859_1);
    }
}
