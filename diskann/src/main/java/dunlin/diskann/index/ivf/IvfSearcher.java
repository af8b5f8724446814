package dunlin.diskann.index.ivf;

import dunlin.diskann.kernel.Kernels;
import dunlin.diskann.memory.Meter;
import dunlin.diskann.memory.OrdinalList;
import dunlin.diskann.search.Effort;
import dunlin.diskann.search.Matches;
import dunlin.diskann.search.Query;
import dunlin.diskann.search.Ranker;
import dunlin.diskann.search.Searcher;
import dunlin.diskann.search.Shortlist;
import java.util.Arrays;
import java.util.List;

/**
 * Scans the lists that are closest to a query, and ranks what their codes cannot rule out. It goes on for as long as lists
 * keep improving the results, so a query that is unlike the data works harder by itself. For one thread, and reused.
 */
final class IvfSearcher {
    /** The places in the beam of a graph that scanning one list of the usual size stands for. */
    static final int WIDTH_PER_LIST = Integer.getInteger("wpl", 3);

    /** It stops once it has scanned this many times as much as when its results last improved. */
    private static final double PATIENCE = Double.parseDouble(System.getProperty("pat", "1.5"));

    /** The error that is allowed for on either side of an estimate, in standard deviations. */
    private static final double DEVIATIONS = Double.parseDouble(System.getProperty("dev", "1.25"));

    /** Reading a full vector costs about as much as scanning this many codes. */
    private static final int CODES_PER_VECTOR = 32;

    /** Under the inner product, how far beyond its centroid a list is likely to reach, in deviations of its longest entry. */
    private static final double LIKELY_REACH = 2;

    /** What the anisotropic loss leaves of the error along a vector. */
    private static final double LEFT_ALONG = 0.25;

    /** The squared distance between directions at right angles. A vector without a direction counts as that far. */
    private static final double RIGHT_ANGLE = 2;

    private static final int BLOCKS_AT_ONCE = 32;

    private final Shortlist shortlist = new Shortlist();
    private final Points points = new Points();
    private final ListOrder order = new ListOrder();
    private final OrdinalList waiting = new OrdinalList();
    private final long[] blocks = new long[BLOCKS_AT_ONCE];
    private final short[] sums = new short[BLOCKS_AT_ONCE * Blocks.ENTRIES];

    /** By the parity of their codebook's generation. */
    private final Tables[] tables = {new Tables(), new Tables()};

    private long query;
    private double queryLength;

    // An entry of the list under way is at base + bias - scale * (gain * sum + offset), give or take slack + scale *
    // noise.
    private double base;
    private double gain;
    private double offset;
    private double slack;
    private double noise;

    /** The matching entries that a search scans at least. */
    static long leastScan(Effort effort, int size) {
        return (long) effort.width() * Gardener.usualSize(size) / WIDTH_PER_LIST;
    }

    void find(Directory directory, Query request, Ranker ranker) {
        Matches matches = request.matches();
        long least = leastScan(request.effort(), matches.among());
        double scanned = Math.min(1, (double) least / matches.count()) * matches.among();
        if (directory.lists.isEmpty() || (long) matches.count() * CODES_PER_VECTOR <= scanned) {
            ranker.rank(matches);
            return;
        }
        shortlist.reset(request.effort().ranked());
        scanClosest(directory, directory.shape.pointOf(request.vector().array()), matches, least);
        ranker.rank(shortlist.finish());
        waiting.clear();
        for (int[] ordinals : directory.waiting) {
            Arrays.stream(ordinals).filter(matches::has).forEach(waiting::add);
        }
        ranker.rank(waiting);
    }

    private void scanClosest(Directory directory, float[] point, Matches matches, long least) {
        query = points.load(List.of(point))[0];
        queryLength = Math.sqrt(Kernels.BEST.dot(query, query, point.length));
        order.reset(keys(directory), directory.lists.size());
        double unsure = directory.shape.metric().isCosine() ? RIGHT_ANGLE : Double.POSITIVE_INFINITY;
        boolean[] aimed = new boolean[tables.length];
        long scanned = 0;
        for (double enough = least; order.hasNext() && (scanned < enough || shortlist.threshold() >= unsure); ) {
            int place = order.next();
            InvertedList list = directory.lists.get(place);
            Codebook book = list.cell().codebook;
            Tables table = tables[book.generation % 2];
            if (!aimed[book.generation % 2]) {
                table.aim(book, point);
                aimed[book.generation % 2] = true;
            }
            double before = shortlist.threshold();
            approach(list, directory.centroids[place], table);
            scanned += scan(directory, list, table, matches);
            if (shortlist.threshold() < before) {
                enough = Math.max(enough, PATIENCE * scanned);
            }
        }
    }

    private double[] keys(Directory directory) {
        Shape shape = directory.shape;
        Meter.current().work(directory.lists.size() * Searcher.costOfVector(shape.dimensions()));
        if (!shape.innerProduct()) {
            return points.measure(query, directory.centroids);
        }
        double[] keys = new double[directory.lists.size()];
        Arrays.setAll(
                keys,
                i -> -Kernels.BEST.dot(query, directory.centroids[i], shape.floats())
                        - LIKELY_REACH * queryLength * directory.lists.get(i).reach());
        return keys;
    }

    /** Works out what the estimates of a list's entries share. */
    private void approach(InvertedList list, long centroid, Tables table) {
        Codebook book = list.cell().codebook;
        Shape shape = book.shape;
        double exposed;
        if (shape.innerProduct()) {
            double product = Kernels.BEST.dot(query, centroid, shape.floats());
            base = -2 * product;
            exposed = shape.anisotropic() ? queryLength * shareAcross(list, centroid, product) : queryLength;
        } else {
            base = Kernels.BEST.squaredDistance(query, centroid, shape.floats());
            exposed = Math.sqrt(base);
        }
        gain = 2 * table.step;
        offset = 2 * table.offset;
        // The codes' errors and the tables' rounding are independent.
        double variance = exposed * exposed * book.distortion * (1 - book.distortion)
                + table.step * table.step * shape.subspaces() / 12;
        noise = 2 * DEVIATIONS * Math.sqrt(variance);
        slack = Math.ulp(base) * shape.floats() + (shape.metric().isCosine() ? Math.ulp(4f) * exposed : 0);
    }

    /** About how much of the query is at right angles to a list's vectors. Only that part meets their codes' whole error. */
    private double shareAcross(InvertedList list, long centroid, double product) {
        Shape shape = list.cell().codebook.shape;
        double squares = Kernels.BEST.dot(centroid, centroid, shape.floats());
        if (squares == 0) {
            return 1;
        }
        double cosine = product / queryLength / Math.sqrt(squares);
        double spread = list.reach() * list.reach() * shape.padded() * (1 - list.cell().codebook.distortion) / squares;
        return Math.sqrt(Math.min(1, 1 - cosine * cosine + spread + LEFT_ALONG * LEFT_ALONG));
    }

    /** Tells how many of the entries match. Without a filter, it takes them all to. */
    private int scan(Directory directory, InvertedList list, Tables table, Matches matches) {
        boolean filtered = matches.count() < matches.among();
        int matching = filtered ? 0 : list.size();
        int[] numbers = list.blocks();
        Meter.current().work((long) list.size() * directory.shape.codeBytes() / 4);
        for (int first = 0; first < numbers.length; first += BLOCKS_AT_ONCE) {
            int count = Math.min(BLOCKS_AT_ONCE, numbers.length - first);
            for (int i = 0; i < count; i++) {
                blocks[i] = directory.block(numbers[first + i]) + Blocks.CODES;
            }
            Kernels.BEST.sumLookUps(table.address, blocks, count, directory.shape.codeBytes() * Blocks.ENTRIES, sums);
            for (int i = 0; i < count; i++) {
                int lanes = Math.min(Blocks.ENTRIES, list.size() - (first + i) * Blocks.ENTRIES);
                sift(blocks[i] - Blocks.CODES, lanes, i * Blocks.ENTRIES, matches);
                matching += filtered ? countMatches(blocks[i] - Blocks.CODES, lanes, matches) : 0;
            }
        }
        return matching;
    }

    private void sift(long block, int lanes, int firstSum, Matches matches) {
        double bound = shortlist.threshold() - base + slack;
        double hopeful = offset + noise;
        for (int lane = 0; lane < lanes; lane++) {
            double scale = Blocks.scale(block, lane);
            double bias = Blocks.bias(block, lane);
            double sum = gain * (char) sums[firstSum + lane];
            double rounding = 2 * Coarse.ERROR * Math.abs(bias);
            if (bias - rounding - scale * (sum + hopeful) <= bound && matches.has(Blocks.ordinal(block, lane))) {
                shortlist.offer(
                        Blocks.ordinal(block, lane),
                        base + bias - scale * (sum + offset),
                        slack + rounding + scale * noise);
            }
        }
    }

    private static int countMatches(long block, int lanes, Matches matches) {
        int count = 0;
        for (int lane = 0; lane < lanes; lane++) {
            count += matches.has(Blocks.ordinal(block, lane)) ? 1 : 0;
        }
        return count;
    }
}
