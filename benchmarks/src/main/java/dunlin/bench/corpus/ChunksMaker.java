package dunlin.bench.corpus;

import dunlin.bench.measure.BenchFailure;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Help.Visibility;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "chunks",
        showDefaultValues = true,
        description = {
            "Makes the ordered chunks: base.npy, queries.npy and elements.jsonl.gz, whose lines describe the rows of base.npy.",
            "Each row is the all-MiniLM-L6-v2 embedding, in float16, of 64 words of the Linux kernel's documentation, and"
                    + " shares 32 with the row before. The rows are in document order. The queries are a seeded choice"
                    + " of those documents' headings. It takes some minutes, and uses no network."
        })
public final class ChunksMaker implements Callable<Integer> {
    private static final int WORDS = 64;
    private static final long SEED = 1;

    @Parameters(
            paramLabel = "DIR",
            showDefaultValue = Visibility.NEVER,
            description = "Where to write the three files.")
    Path folder = Path.of("");

    @Option(
            names = "--sources",
            paramLabel = "DIR",
            description = "The *.rst.txt files of a Sphinx manual. The default is from Debian's package linux-doc-6.1.")
    Path sources = Path.of("/usr/share/doc/linux-doc-6.1/html/_sources");

    @Option(names = "--size", paramLabel = "N", description = "Rows of base.npy.")
    int size = 50_000;

    @Option(names = "--query-count", paramLabel = "N", description = "Rows of queries.npy.")
    int queryCount = 1000;

    @Override
    public Integer call() throws IOException {
        corpus(Document.readAll(sources)).embedInto(folder);
        return 0;
    }

    Corpus corpus(List<Document> documents) {
        List<Document.Chunk> chunks = new ArrayList<>();
        Set<String> headings = new LinkedHashSet<>();
        for (int i = 0; i < documents.size() && chunks.size() < size; i++) {
            chunks.addAll(documents.get(i).chunks(WORDS));
            headings.addAll(documents.get(i).headings());
        }
        if (chunks.size() < size) {
            throw new BenchFailure(sources + " gives " + chunks.size() + " chunks, fewer than --size " + size);
        }
        if (headings.size() < queryCount) {
            throw new BenchFailure("the documents of the first " + size + " chunks have " + headings.size()
                    + " different headings, fewer than --query-count " + queryCount);
        }
        List<String> queries = new ArrayList<>(headings);
        Collections.shuffle(queries, new Random(SEED));
        return new Corpus(chunks.subList(0, size), queries.subList(0, queryCount));
    }
}
