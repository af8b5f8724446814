package dunlin.bench.corpus;

import dunlin.bench.measure.BenchFailure;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Help.Visibility;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "wordnet",
        showDefaultValues = true,
        description = {
            "Makes the WordNet set: base.npy, queries.npy and elements.jsonl.gz, whose lines describe the rows of base.npy.",
            "Each row is the all-MiniLM-L6-v2 embedding, in float16, of \"word: definition\" for one synset of Princeton"
                    + " University's WordNet 3.0, in a seeded shuffle. It takes some minutes, and uses no network."
        })
public final class WordNetMaker implements Callable<Integer> {
    private static final long SEED = 1;

    @Parameters(
            paramLabel = "DIR",
            showDefaultValue = Visibility.NEVER,
            description = "Where to write the three files.")
    Path folder = Path.of("");

    @Option(names = "--dictionary", paramLabel = "DIR", description = "The folder with data.noun and its kin.")
    Path dictionary = Path.of("/usr/share/wordnet");

    @Option(names = "--size", paramLabel = "N", description = "Rows of base.npy.")
    int size = 100_000;

    @Option(names = "--query-count", paramLabel = "N", description = "Rows of queries.npy, from other synsets.")
    int queryCount = 1000;

    @Override
    public Integer call() throws IOException {
        List<Synset> synsets = Synset.readAll(dictionary);
        if (synsets.size() < size + queryCount) {
            throw new BenchFailure(
                    dictionary + " has " + synsets.size() + " synsets, fewer than " + (size + queryCount));
        }
        Collections.shuffle(synsets, new Random(SEED));
        List<String> queries = synsets.subList(size, size + queryCount).stream()
                .map(Synset::text)
                .toList();
        new Corpus(synsets.subList(0, size), queries).embedInto(folder);
        return 0;
    }
}
