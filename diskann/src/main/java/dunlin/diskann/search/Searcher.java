package dunlin.diskann.search;

import dunlin.diskann.Detail;
import dunlin.diskann.Hit;
import dunlin.diskann.IndexKind;
import dunlin.diskann.IndexSettings;
import dunlin.diskann.Metric;
import dunlin.diskann.Quantization;
import dunlin.diskann.SearchOptions;
import dunlin.diskann.code.Codes;
import dunlin.diskann.code.Probe;
import dunlin.diskann.element.Elements;
import dunlin.diskann.graph.Beam;
import dunlin.diskann.graph.Graph;
import dunlin.diskann.graph.Rows;
import dunlin.diskann.graph.Ruler;
import dunlin.diskann.graph.Walk;
import dunlin.diskann.memory.Bits;
import dunlin.diskann.memory.SlotList;
import java.util.List;

/** Chooses how to answer a query, and answers it. Each thread has its own, which holds all its working memory. */
public final class Searcher {
    /** A set up to this size is scanned exactly. */
    public static final int SMALL_SET = 1000;

    private static final int DEFAULT_WIDTH = 100;

    /** The size up to which the default width is enough. */
    private static final double DEFAULT_WIDTH_SIZE = 100_000;

    /** So few matches that estimating first would save nothing. */
    private static final int FEW_MATCHES = 64;

    /** Expanding a node costs about as much as scanning this many codes. */
    private static final int CODES_PER_EXPANSION = 24;

    /** How much longer than expected a walk may get before a scan takes over. */
    private static final int PATIENCE = 8;

    /** This many nodes are a crowd, if their squared distances are under this share of that to the query. */
    private static final int CROWD = 4;

    private static final double CROWD_SPREAD = 1.0 / 10;

    /** A beam is flat if its last node is within this factor of the one a tenth of the way along it. */
    private static final double FLAT = 1.03;

    private static final int FLAT_SAMPLE = 16;

    /** How much wider than the default a walk is repeated when its beam was flat. */
    private static final int FLAT_WIDENING = 8;

    private static final int SCAN_BATCH = 64;
    private static final double NO_DIRECTION_SCORE = 0.5;
    private static final ThreadLocal<Searcher> OF_THREAD = ThreadLocal.withInitial(Searcher::new);

    private final Walk walk = new Walk();
    private final Ruler ruler = new Ruler();
    private final Probe probe = new Probe();
    private final Shortlist shortlist = new Shortlist();
    private final Shortlist refined = new Shortlist();
    private final Ranker ranker = new Ranker();
    private final SlotList waiting = new SlotList();
    private final SlotList batch = new SlotList();

    /** What a search runs on. */
    public interface Source {
        IndexSettings settings();

        Elements elements();

        DiskWatch disk();

        /** Adds the wanted slots that are not linked, and returns a graph that holds all the others. */
        Graph graph(long[] wanted, SlotList unlinked);
    }

    private Searcher() {}

    public static Searcher ofThread() {
        return OF_THREAD.get();
    }

    /** The width of the beam for a search. By default it grows with the set, as the same recall takes more there. */
    public static int width(IndexSettings settings, SearchOptions options, int size) {
        if (options.effort() > 0) {
            return Math.max(options.effort(), options.count());
        }
        double usual = DEFAULT_WIDTH * Math.sqrt(Math.sqrt(Math.max(1, size / DEFAULT_WIDTH_SIZE)));
        double width = Math.max(usual, 1.5 * options.count());
        return (int) (settings.quantization() == Quantization.BIN ? 1.5 * width : width);
    }

    /** The best of the {@code wanted} slots, of which there are {@code matches}. */
    public List<Hit> search(Source source, float[] query, SearchOptions options, long[] wanted, int matches) {
        int count = Math.min(options.count(), matches);
        if (count == 0) {
            return List.of();
        }
        Elements elements = source.elements();
        IndexSettings settings = source.settings();
        ranker.reset(query, count, options.minScore());
        if (options.exact()
                || settings.kind() == IndexKind.FLAT
                || elements.size() <= SMALL_SET
                || matches <= Math.max(FEW_MATCHES, 2L * count)
                || (settings.metric() != Metric.L2 && isZero(query))) {
            inBatches(wanted, Ranker.BATCH, () -> ranker.rank(elements, batch, source.disk()));
        } else {
            waiting.clear();
            Graph graph = source.graph(wanted, waiting);
            graph.codes().aim(probe, query, settings.metric() == Metric.IP);
            if (!searchGraph(source, graph, options, wanted, matches)) {
                shortlist.reset(count);
                inBatches(wanted, SCAN_BATCH, () -> estimateBatch(graph.codes()));
                ranker.rank(elements, narrow(graph.codes(), count), source.disk());
            }
        }
        return ranker.top.drain(elements, options.detail());
    }

    /** Ranks exactly these slots. */
    public List<Hit> rank(Source source, float[] query, SlotList slots) {
        ranker.reset(query, slots.size(), Double.NEGATIVE_INFINITY);
        ranker.rank(source.elements(), slots, source.disk());
        return ranker.top.drain(source.elements(), Detail.NAME);
    }

    /** Returns false, with nothing ranked, where a scan is cheaper or the walk could not find enough. */
    private boolean searchGraph(Source source, Graph graph, SearchOptions options, long[] wanted, int matches) {
        int count = Math.min(options.count(), matches);
        int width = Math.min(width(source.settings(), options, source.elements().size()), matches);
        // To find its width in matches, a walk expands the nodes between them too.
        long expected = (long) width * source.elements().size() / matches;
        int scanCost = matches / CODES_PER_EXPANSION;
        boolean capped = options.filter() != null && options.filterEffort() > 0 && options.filterEffort() < scanCost;
        if (!capped && expected > scanCost) {
            return false;
        }
        int budget = capped ? options.filterEffort() : (int) Math.min(2L * scanCost, PATIENCE * expected) + 64;
        boolean finished = walk.run(graph, probe, width, budget, slot -> Bits.has(wanted, slot));
        if (!capped && !finished) {
            return false;
        }
        if (!capped && isTrapped(graph, source.settings().metric())) {
            // A narrow beam can end in a small crowd by chance, and a wider one gets past that for far less than a
            // scan.
            return width < Math.min(DEFAULT_WIDTH, matches)
                    && searchGraph(source, graph, options.withEffort(DEFAULT_WIDTH), wanted, matches);
        }
        if (!capped && options.effort() == 0 && source.settings().metric() != Metric.IP && isFlat(graph.codes())) {
            return searchGraph(source, graph, options.withEffort(FLAT_WIDENING * width), wanted, matches);
        }
        shortlist.reset(count);
        shortlistBeam(graph, wanted);
        SlotList slots = narrow(graph.codes(), count);
        if (slots.size() < count && !capped) {
            return false;
        }
        ranker.rank(source.elements(), slots, source.disk());
        if (ranker.top.admits(NO_DIRECTION_SCORE)) {
            shortlist.reset(count);
            includeTwins(graph.rows(), Graph.ENTRY, wanted);
            ranker.rank(source.elements(), shortlist.finish(), source.disk());
        }
        return true;
    }

    /** Whether distance gave the walk next to no direction, as around a hollow that removals have left. */
    private boolean isFlat(Codes codes) {
        Beam beam = walk.beam();
        if (beam.size() == 0) {
            return false;
        }
        double last = beam.distance(beam.size() - 1);
        // Rough estimates spread out even equal distances. One node's error says little, since it may have been
        // refined.
        int sampled = codes.canRefine(probe) ? Math.min(FLAT_SAMPLE, beam.size()) : 0;
        double noise = 0;
        for (int i = 1; i <= sampled; i++) {
            noise += codes.error(probe, beam.slot(beam.size() - i), last) / 2 / sampled;
        }
        return last - noise < FLAT * beam.distance(beam.size() / 10);
    }

    /**
     * Whether the beam ends in nodes that are all the same to this query: much closer to each other than to it, or too
     * close for their codes to tell apart. Such a crowd fills the beam and hides whatever lies beyond it.
     */
    private boolean isTrapped(Graph graph, Metric metric) {
        Beam beam = walk.beam();
        if (beam.size() <= CROWD) {
            return false;
        }
        int last = beam.slot(beam.size() - 1);
        double distance = beam.distance(beam.size() - 1);
        Codes codes = graph.codes();
        if (metric != Metric.IP && codes.error(probe, last, distance) > distance) {
            return true;
        }
        // An inner product is no distance, so the distance from the centre has to do.
        double scale = metric == Metric.IP ? codes.squaredOffset(last) / 4 : distance;
        for (int i = 2; i <= CROWD; i++) {
            int other = beam.slot(beam.size() - i);
            if (ruler.between(graph, last, other) >= CROWD_SPREAD * scale * codes.warp(last, other)) {
                return false;
            }
        }
        return true;
    }

    /** Shortlists from the beam, from the slots that wait to be linked, and from the twins of close nodes. */
    private void shortlistBeam(Graph graph, long[] wanted) {
        Beam beam = walk.beam();
        Codes codes = graph.codes();
        for (int i = 0; i < beam.size(); i++) {
            if (Bits.has(wanted, beam.slot(i))) {
                shortlist.offer(beam.slot(i), beam.distance(i), codes.error(probe, beam.slot(i), beam.distance(i)));
            }
        }
        batch.clear();
        for (int i = 0; i < waiting.size(); i++) {
            if (walk.visited().add(waiting.get(i))) {
                batch.add(waiting.get(i));
            }
            if (batch.size() == SCAN_BATCH || i == waiting.size() - 1) {
                estimateBatch(codes);
                batch.clear();
            }
        }
        for (int i = 0; i < beam.size(); i++) {
            int twin = graph.rows().twin(beam.slot(i));
            if (twin != 0) {
                double least = beam.distance(i) - codes.error(probe, beam.slot(i), beam.distance(i));
                if (probe.closestWithin(least, graph.rows().radius(twin)) <= shortlist.threshold()) {
                    includeTwins(graph.rows(), beam.slot(i), wanted);
                }
            }
        }
    }

    /** Finishes the shortlist, and shortens it by better estimates, which cost far less than full vectors. */
    private SlotList narrow(Codes codes, int count) {
        SlotList slots = shortlist.finish();
        if (slots.size() <= count || !codes.canRefine(probe)) {
            return slots;
        }
        refined.reset(count);
        for (int i = 0; i < slots.size(); ) {
            batch.clear();
            while (i < slots.size() && batch.size() < SCAN_BATCH) {
                batch.add(slots.get(i++));
            }
            double[] estimates = codes.refine(probe, batch);
            for (int j = 0; j < batch.size(); j++) {
                int slot = batch.get(j);
                if (codes.hasDirection(slot)) {
                    refined.offer(slot, estimates[j], codes.refinedError(probe, slot, estimates[j]));
                } else {
                    refined.include(slot);
                }
            }
        }
        return refined.finish();
    }

    private void includeTwins(Rows rows, int node, long[] wanted) {
        for (int twin = rows.twin(node); twin != 0; twin = rows.twin(twin)) {
            if (Bits.has(wanted, twin) && walk.visited().add(twin)) {
                shortlist.include(twin);
            }
        }
    }

    private void estimateBatch(Codes codes) {
        double[] estimates = codes.estimate(probe, batch);
        // It spares most slots the working out of their own error.
        double cutOff = codes.cutOff(probe, batch, shortlist.threshold());
        for (int i = 0; i < batch.size(); i++) {
            if (estimates[i] > cutOff) {
                continue;
            }
            int slot = batch.get(i);
            if (codes.hasDirection(slot)) {
                shortlist.offer(slot, estimates[i], codes.error(probe, slot, estimates[i]));
            } else {
                shortlist.include(slot);
            }
        }
    }

    /** Runs an action for each filling of {@link #batch} with the wanted slots. */
    private void inBatches(long[] wanted, int size, Runnable action) {
        batch.clear();
        for (int word = 0; word < wanted.length; word++) {
            for (long bits = wanted[word]; bits != 0; bits &= bits - 1) {
                batch.add(word * Long.SIZE + Long.numberOfTrailingZeros(bits));
                if (batch.size() == size) {
                    action.run();
                    batch.clear();
                }
            }
        }
        action.run();
    }

    private static boolean isZero(float[] vector) {
        for (float component : vector) {
            if (component != 0) {
                return false;
            }
        }
        return true;
    }
}
