package dunlin.diskann.index.graph;

import dunlin.diskann.code.Codes;
import dunlin.diskann.memory.OrdinalList;
import dunlin.diskann.search.Candidates;
import dunlin.diskann.search.Matches;
import dunlin.diskann.search.Query;
import dunlin.diskann.search.Ranker;

/** Takes a query's candidates from a walk, or else from a scan of the codes. For one thread, and reused. */
final class GraphSearcher {
    private static final double NO_DIRECTION_SCORE = 0.5;

    /** The caller fills it with the matches that are not in the graph yet. */
    final OrdinalList unlinked = new OrdinalList();

    private final Candidates candidates = new Candidates();
    private final GraphWalker walker = new GraphWalker(candidates);

    void find(Graph graph, Query query, Ranker ranker) {
        Codes codes = graph.codes;
        Matches matches = query.matches();
        codes.aim(candidates.probe(), query.vector().array(), codes.isInverted());
        int cap = query.options().filter() == null ? 0 : query.options().filterEffort();
        GraphWalker.Outcome outcome = cap > 0 && cap < GraphWalker.scanCost(matches)
                ? walker.walkAtMost(graph, matches, query.effort(), cap)
                : walker.walk(graph, matches, query.effort());
        candidates.reset(outcome.effort().ranked());
        if (outcome.walked()) {
            walker.collect(graph, matches, unlinked);
        } else {
            candidates.scan(codes, matches);
        }
        ranker.rank(candidates.finish(codes));
        if (outcome.walked() && ranker.admits(NO_DIRECTION_SCORE)) {
            candidates.reset(query.effort().ranked());
            walker.includeTwins(graph.rows, Graph.ENTRY, matches);
            ranker.rank(candidates.finish(codes));
        }
    }
}
