package dunlin.release;

import dunlin.node.NodeProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Reads the script that both builds answer. The head of {@code script.txt} gives its syntax. */
final class Script {
    private static final Path FOLDER =
            NodeProcess.projectRoot().resolve("cluster-node/src/test/resources/dunlin/release");

    private Script() {}

    static List<Step> read(String file) throws IOException {
        List<Step> steps = new ArrayList<>();
        List<String> lines = Files.readAllLines(FOLDER.resolve(file));
        for (int i = 0; i < lines.size(); i++) {
            String line = lines.get(i).strip();
            if (line.startsWith("include ")) {
                steps.addAll(read(afterFirstWord(line)));
            } else if (line.startsWith("=> ")) {
                Step wrong = steps.removeLast();
                steps.add(new Step(wrong.place(), wrong.request(), wrong.mask(), Http.parse(afterFirstWord(line))));
            } else if (!line.isEmpty() && !line.startsWith("#")) {
                steps.add(step("%s:%d %s".formatted(file, i + 1, line), line, Mask.NONE));
            }
        }
        return steps;
    }

    private static Step step(String place, String line, Mask mask) {
        return line.startsWith("~")
                ? step(place, afterFirstWord(line), mask.then(Mask.named(line.substring(1, line.indexOf(' ')))))
                : new Step(place, request(line), mask, null);
    }

    private static Step.Request request(String line) {
        List<String> words = List.of(line.split(" +", -1));
        String rest = afterFirstWord(line);
        return switch (words.getFirst()) {
            case "dunlin" -> new Step.ClientCommand(words.subList(1, words.size()));
            case "management" -> new Step.Management(rest);
            case "await" -> new Step.Await(words.get(1), words.get(2), words.get(3));
            case "key" -> new Step.UseKey(rest);
            default ->
                rest.startsWith("/")
                        ? new Step.Route(words.getFirst(), words.get(1), afterFirstWord(rest))
                        : new Step.Resp(line);
        };
    }

    private static String afterFirstWord(String line) {
        return line.replaceFirst("\\S+ *", "");
    }
}
