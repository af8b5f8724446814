package dunlin.resp;

import static org.assertj.core.api.Assertions.assertThat;

import dunlin.http.Api;
import dunlin.node.NodeProcess;
import dunlin.resp.RandomCommands.Step;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Set {@code -Ddunlin.seed} to try other commands, and {@code -Ddunlin.requests} for more of them. */
class ModelBasedTest {
    private static final long SEED = Long.getLong("dunlin.seed", 41);
    private static final int PIPELINES_PER_LIFE = Integer.getInteger("dunlin.requests", 70);

    private final Random random = new Random(SEED);
    private final Model model = new Model();
    private final RandomCommands commands = new RandomCommands(random, model);
    private final RandomRequests requests = new RandomRequests(random, model);

    @Test
    void nodeAgreesWithPlainMapsAcrossAStopAndAKill(@TempDir Path data) throws Exception {
        try (NodeProcess node = NodeProcess.start(data)) {
            live(node);
            node.stop();
        }
        try (NodeProcess node = NodeProcess.start(data)) {
            live(node);
            node.kill();
        }
        try (NodeProcess node = NodeProcess.start(data)) {
            live(node);
        }
        assertThat(requests.seen).containsExactly(RandomRequests.Kind.values());
    }

    private void live(NodeProcess node) throws IOException {
        Api api = new Api(node.httpPort());
        try (Wire wire = new Wire(node.respPort())) {
            compareEverything(wire, api);
            for (int i = 0; i < PIPELINES_PER_LIFE; i++) {
                run(wire, pipeline());
                overHttp(() -> requests.next(api));
                overHttp(() -> requests.next(api));
            }
            compareEverything(wire, api);
        }
    }

    private void overHttp(Runnable check) {
        try {
            check.run();
        } catch (AssertionError difference) {
            throw new AssertionError("seed " + SEED + ": " + requests, difference);
        }
    }

    private static void run(Wire wire, List<Step> steps) throws IOException {
        wire.send(steps.stream().map(Step::command).toArray(String[]::new));
        for (Step step : steps) {
            verify(step, wire.read());
        }
    }

    private static void verify(Step step, Frame reply) {
        try {
            step.check().accept(reply);
        } catch (AssertionError difference) {
            throw new AssertionError("seed " + SEED + ": " + step.command() + " gave " + reply, difference);
        }
    }

    private List<Step> pipeline() {
        List<Step> steps = new ArrayList<>();
        for (int left = 1 + random.nextInt(25); left > 0; left--) {
            if (random.nextInt(12) == 0) {
                addTransaction(steps);
            } else {
                steps.add(commands.next());
            }
        }
        return steps;
    }

    private void addTransaction(List<Step> steps) {
        List<Step> queued =
                Stream.generate(commands::next).limit(random.nextInt(16)).toList();
        steps.add(new Step("MULTI", Model.exactly("+OK")));
        queued.forEach(step -> steps.add(new Step(step.command(), Model.exactly("+QUEUED"))));
        steps.add(new Step("EXEC", reply -> {
            assertThat(reply.items()).hasSameSizeAs(queued);
            for (int i = 0; i < queued.size(); i++) {
                verify(queued.get(i), reply.items().get(i));
            }
        }));
    }

    /** Reads every name, score, attribute and expiry of every set. */
    private void compareEverything(Wire wire, Api api) throws IOException {
        for (int database = 0; database < RandomCommands.DATABASES; database++) {
            List<Step> steps = new ArrayList<>();
            steps.add(new Step("SELECT " + database, model.select(database)));
            steps.add(new Step("KEYS *", model.keys()));
            for (String key : RandomCommands.KEYS) {
                steps.add(new Step("EXPIRETIME " + key, model.expireTime(key)));
                int[] ones = new int[model.dimensions(key).orElse(1)];
                Arrays.fill(ones, 1);
                String search =
                        "VSIM " + key + " XB8 " + "\1".repeat(ones.length) + " WITHSCORES WITHATTRIBS COUNT 1000";
                steps.add(new Step(search, model.search(key, ones, 1000, _ -> true)));
                overHttp(() -> requests.checkExpiries(api, key));
            }
            run(wire, steps);
        }
    }
}
