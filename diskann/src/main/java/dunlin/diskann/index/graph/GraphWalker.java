package dunlin.diskann.index.graph;

import dunlin.diskann.code.Codes;
import dunlin.diskann.code.Probe;
import dunlin.diskann.memory.OrdinalList;
import dunlin.diskann.search.Candidates;
import dunlin.diskann.search.Effort;
import dunlin.diskann.search.Matches;
import java.util.function.IntPredicate;

/**
 * Finds a query's candidates by walking the graph, for as long as that is cheaper than a scan of the codes. For one
 * thread, and reused.
 *
 * <p>A walk is sure of its results once its beam reaches well beyond them. Until then distance has given it little
 * direction, as for a query unlike the data, inside a crowd of similar elements, or after the query's nearest elements
 * were removed. So it goes on with a wider beam, and widens again whenever that finds better results. A width that the
 * caller chose stands, unless the beam ends in a crowd.
 */
final class GraphWalker {
    /** Expanding a node costs about as much as scanning this many codes. */
    private static final int CODES_PER_EXPANSION = 24;

    /** How much longer than expected a walk may get before a scan takes over. */
    private static final int PATIENCE = 8;

    /** How far the beam must reach beyond the last result, as a share of that one's squared distance. */
    private static final double MARGIN = 1.0 / 6;

    /** Among crowds a beam holds few different places, and the gaps between them are wider. */
    private static final double CROWD_MARGIN = 2 * MARGIN;

    /** Bounds the work of an unsure search in a set that is too large to scan. */
    private static final int MOST_WIDENING = 32;

    /** A walk that has to widen is likely to do so again, so it gives way to a scan this much sooner. */
    private static final int LIKELY_WIDENING = 2;

    /** This many nodes are a crowd, if their squared distances are under this share of that to the query. */
    private static final int CROWD = 4;

    private static final double CROWD_SPREAD = 1.0 / 10;

    /** The most that a search's first width, and its margin, shrink when it wants only some of the nodes that it meets. */
    private static final double NARROWEST = 0.3;

    private final Walk walk = new Walk();
    private final Ruler ruler = new Ruler();
    private final OrdinalList batch = new OrdinalList();
    private final Candidates candidates;
    private final Probe probe;

    /** How a walk ended, and the effort that the search has turned out to need. */
    record Outcome(boolean walked, Effort effort) {}

    GraphWalker(Candidates candidates) {
        this.candidates = candidates;
        this.probe = candidates.probe();
    }

    /** The nodes that can be expanded for the price of scanning the codes of the matches. */
    static int scanCost(Matches matches) {
        return matches.count() / CODES_PER_EXPANSION;
    }

    /** Walks, unless a scan is cheaper or turns out to be. */
    Outcome walk(Graph graph, Matches matches, Effort asked) {
        // The beam also holds the nodes between the matches, and they guide the walk as well as matches do.
        // Coarse codes need the whole margin among the matches themselves.
        double share = graph.codes().isCoarse() ? 1 : (double) matches.count() / matches.among();
        Effort first = asked.narrowed(Math.max(NARROWEST, share * asked.sureShare()));
        long steps = steps(matches, first.width()) * (first.width() < asked.width() ? LIKELY_WIDENING : 1);
        if (steps > scanCost(matches)
                || !walk.run(graph, probe, first.width(), budget(matches, asked.width()), matches::has)) {
            return new Outcome(false, asked);
        }
        int widest = Math.clamp((long) MOST_WIDENING * asked.width(), 1, Integer.MAX_VALUE);
        if (endsInCrowd(graph)) {
            return widenUntilSure(graph, matches, first, widest, CROWD_MARGIN);
        }
        return first.chosen()
                ? widenUntilSure(graph, matches, first, widest, MARGIN * Math.max(NARROWEST, Math.sqrt(share)))
                : new Outcome(isFull(first), first);
    }

    /** Walks until it has expanded this many nodes, whatever it has found by then. */
    Outcome walkAtMost(Graph graph, Matches matches, Effort effort, int budget) {
        walk.run(graph, probe, Math.min(effort.width(), matches.count()), budget, matches::has);
        return new Outcome(true, effort);
    }

    /** Offers the beam of the last walk, the ordinals that wait to be linked, and the twins of close nodes. */
    void collect(Graph graph, Matches matches, OrdinalList unlinked) {
        Beam beam = walk.beam();
        Codes codes = graph.codes();
        for (int i = 0; i < beam.size(); i++) {
            if (matches.has(beam.ordinal(i))) {
                candidates.offer(codes, beam.ordinal(i), beam.distance(i));
            }
        }
        batch.clear();
        for (int i = 0; i < unlinked.size(); i++) {
            if (walk.visited().add(unlinked.get(i))) {
                batch.add(unlinked.get(i));
            }
            if (batch.size() == Candidates.BATCH || i == unlinked.size() - 1) {
                candidates.estimate(codes, batch);
                batch.clear();
            }
        }
        for (int i = 0; i < beam.size(); i++) {
            int twin = graph.rows().twin(beam.ordinal(i));
            if (twin != 0) {
                double least = beam.distance(i) - codes.error(probe, beam.ordinal(i), beam.distance(i));
                if (probe.closestWithin(least, graph.rows().radius(twin)) <= candidates.threshold()) {
                    includeTwins(graph.rows(), beam.ordinal(i), matches);
                }
            }
        }
    }

    void includeTwins(Rows rows, int node, Matches matches) {
        for (int twin = rows.twin(node); twin != 0; twin = rows.twin(twin)) {
            if (matches.has(twin) && walk.visited().add(twin)) {
                candidates.include(twin);
            }
        }
    }

    private Outcome widenUntilSure(Graph graph, Matches matches, Effort first, int widest, double margin) {
        IntPredicate counts = matches::has;
        Beam beam = walk.beam();
        Effort effort = first;
        for (double before = Double.NaN; isFull(first); ) {
            int last = beam.placeOfCounted(Math.min(first.sure(), first.ranked()));
            double reach = reach(graph.codes(), last, margin);
            boolean improved = beam.distance(last) < before;
            if ((beam.distance(beam.size() - 1) >= reach && !improved) || effort.width() == widest) {
                return new Outcome(true, effort);
            }
            long least = (long) effort.width() + (improved ? effort.width() : Math.ceilDiv(effort.width(), 2));
            int width = (int) Math.min(widest, Math.max(least, walk.countWithin(reach, counts)));
            effort = effort.withWidth(width);
            before = beam.distance(last);
            if (LIKELY_WIDENING * steps(matches, width) > scanCost(matches)
                    || !walk.widen(graph, probe, width, budget(matches, width), counts)) {
                break;
            }
        }
        return new Outcome(false, effort);
    }

    private boolean isFull(Effort effort) {
        return walk.beam().placeOfCounted(effort.ranked()) >= 0;
    }

    /** To find its width in matches, a walk expands the nodes between them too. */
    private static long steps(Matches matches, int width) {
        return (long) width * matches.among() / matches.count();
    }

    private static int budget(Matches matches, int width) {
        return (int) Math.min(2L * scanCost(matches), PATIENCE * steps(matches, width)) + 64;
    }

    /** The distance that the beam must reach, if its results end at this place. */
    private double reach(Codes codes, int last, double margin) {
        Beam beam = walk.beam();
        double distance = beam.distance(last);
        double gap = 0;
        for (int place = 0; place <= last; place++) {
            gap = Math.max(gap, codes.gap(probe, beam.ordinal(place), distance));
        }
        // A walk goes astray through the graph or through the codes, for independent reasons.
        return distance + Math.hypot(margin * gap, codes.error(probe, beam.ordinal(last), distance));
    }

    /**
     * Whether the beam ends in nodes that are all the same to this query: much closer to each other than to it, or too
     * close for their codes to tell apart. Such a crowd takes the place of whatever lies beyond it, so the beam is
     * narrower in effect than its caller meant it to be.
     */
    private boolean endsInCrowd(Graph graph) {
        Beam beam = walk.beam();
        if (beam.size() <= CROWD) {
            return false;
        }
        int last = beam.ordinal(beam.size() - 1);
        double distance = beam.distance(beam.size() - 1);
        Codes codes = graph.codes();
        if (!codes.isInverted() && codes.error(probe, last, distance) > distance) {
            return true;
        }
        // An inner product is no distance, so the distance from the centre has to do.
        double scale = codes.isInverted() ? codes.squaredOffset(last) / 4 : distance;
        for (int i = 2; i <= CROWD; i++) {
            int other = beam.ordinal(beam.size() - i);
            if (ruler.between(graph, last, other) >= CROWD_SPREAD * scale * codes.warp(last, other)) {
                return false;
            }
        }
        return true;
    }
}
