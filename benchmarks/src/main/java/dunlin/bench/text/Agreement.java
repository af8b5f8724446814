package dunlin.bench.text;

import dunlin.bench.driver.HttpApi;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.lucene.search.ScoreDoc;

/** Compares a node's top ten with Lucene's. A set's ids must be the numbers of the texts. */
record Agreement(LuceneTexts lucene, List<String> texts) {
    private static final int COUNT = 10;

    /** Lucene scores in float32. */
    private static final double TOLERANCE = 1e-5;

    private record Scored(int text, double score) {}

    /** How many of the queries get another answer, ties and the texts with rounded lengths aside. */
    int differences(HttpApi api, String set, List<String> queries) throws IOException, InterruptedException {
        int differences = 0;
        for (String query : queries) {
            List<Scored> ours = api.send("POST", "/v1/sets/" + set + "/search", Map.of("text", query, "count", COUNT))
                    .required("results")
                    .valueStream()
                    .map(hit -> new Scored(
                            hit.required("id").asInt(), hit.required("score").asDouble()))
                    .toList();
            List<Scored> theirs = new ArrayList<>();
            for (ScoreDoc hit : lucene.search(query, COUNT)) {
                theirs.add(new Scored(hit.doc, hit.score));
            }
            differences +=
                    ours.size() == theirs.size() && agree(withExactLengths(ours), withExactLengths(theirs)) ? 0 : 1;
        }
        return differences;
    }

    private List<Scored> withExactLengths(List<Scored> hits) throws IOException {
        List<Scored> kept = new ArrayList<>();
        for (Scored hit : hits) {
            if (!lucene.roundsLengthOf(texts.get(hit.text))) {
                kept.add(hit);
            }
        }
        return kept;
    }

    /** The scores agree place by place, and so do the texts, but among those that tie. */
    private static boolean agree(List<Scored> ours, List<Scored> theirs) {
        int common = Math.min(ours.size(), theirs.size());
        return IntStream.range(0, common).allMatch(place -> {
            Scored hit = ours.get(place);
            return ties(hit, theirs.get(place))
                    && (ties(hit, ours.get(common - 1))
                            || theirs.stream().anyMatch(other -> other.text == hit.text && ties(hit, other)));
        });
    }

    private static boolean ties(Scored a, Scored b) {
        return Math.abs(a.score - b.score) <= TOLERANCE * a.score;
    }
}
