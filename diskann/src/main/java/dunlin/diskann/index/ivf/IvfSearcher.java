package dunlin.diskann.index.ivf;

import dunlin.diskann.kernel.Kernels;
import dunlin.diskann.memory.Meter;
import dunlin.diskann.memory.OrdinalList;
import dunlin.diskann.search.Effort;
import dunlin.diskann.search.Matches;
import dunlin.diskann.search.Query;
import dunlin.diskann.search.Ranker;
import java.util.Arrays;
import java.util.List;

/**
 * Scans the lists that are closest to a query, and ranks what their codes cannot rule out. It goes on for as long as lists
 * keep improving the results or promise to, so a query that is unlike the data works harder by itself. For one thread, and reused.
 */
final class IvfSearcher {
    /** The lists of the usual size that each place in the beam of a graph stands for. */
    private static final double LISTS_PER_WIDTH = 0.75;

    /** It stops once it has scanned this many times as much as when it met the last of its results. */
    private static final double PATIENCE = 2;

    /** The error that is allowed for in an estimate, in standard deviations. */
    private static final double DEVIATIONS = 2;

    /** The tables' rounding is small, except among near duplicates, where it is all that an estimate has. So more is allowed for. */
    private static final double ROUNDING_DEVIATIONS = 3.5;

    /** A query that is unlike the data, or promising lists, may make a scan this many times as long as was asked for. */
    private static final int MOST_WIDENING = 8;

    /** Reading a full vector costs about as much as scanning this many codes. */
    private static final int CODES_PER_VECTOR = 32;

    /** The squared distance between directions at right angles. A vector without a direction counts as that far. */
    private static final double RIGHT_ANGLE = 2;

    private static final int BLOCKS_AT_ONCE = 32;

    /** Where {@link Blocks#touch} leaves its result. */
    int touched;

    private final Refiner refiner = new Refiner();
    private final Points points = new Points();
    private final ListOrder order = new ListOrder();
    private final OrdinalList waiting = new OrdinalList();
    private final long[] blocks = new long[BLOCKS_AT_ONCE];
    private final int[] sums = new int[BLOCKS_AT_ONCE * Blocks.ENTRIES];

    /** By the parity of their codebook's generation. */
    private final Tables[] tables = {new Tables(), new Tables()};

    private final boolean[] aimed = new boolean[tables.length];

    private long query;
    private double queryLength;

    /** The matching entries in the lists before the one under way. */
    private int scanned;

    // An entry of the list under way is at base + bias - scale * (gain * sum + offset).
    // That may be off by slack + scale * noise.
    private double base;
    private double gain;
    private double offset;
    private double slack;
    private double noise;

    /** The matching entries that a search scans at least. */
    static long leastScan(Shape shape, Effort effort, int size) {
        return (long) (LISTS_PER_WIDTH * effort.width() * shape.usualSize(size));
    }

    void find(Directory directory, Query request, Ranker ranker) {
        Matches matches = request.matches();
        long least = leastScan(directory.shape, request.effort(), matches.among());
        double codes = Math.min(1, (double) least / matches.count()) * matches.among();
        if (directory.lists.isEmpty() || (long) matches.count() * CODES_PER_VECTOR <= codes) {
            ranker.rank(matches);
            return;
        }
        scanClosest(directory, request, ranker, least);
        waiting.clear();
        for (int[] ordinals : directory.waiting) {
            Arrays.stream(ordinals).filter(matches::has).forEach(waiting::add);
        }
        ranker.rank(waiting);
    }

    private void scanClosest(Directory directory, Query request, Ranker ranker, long least) {
        float[] point = directory.shape.pointOf(request.vector().array());
        int ranked = request.effort().ranked();
        refiner.reset(directory.shape.metric(), ranked);
        query = points.load(List.of(point))[0];

        queryLength = directory.shape.innerProduct() ? Math.sqrt(Kernels.BEST.dot(query, query, point.length)) : 0;
        order.reset(directory, points, query);
        Arrays.fill(aimed, false);
        scanned = 0;
        long nextSample = ranked;
        int mostPerList = 2 * directory.shape.usualSize(request.matches().among());
        double enough = order.isForeign() ? MOST_WIDENING * least : least;
        while (order.hasNext()) {
            int place = order.next();
            InvertedList list = directory.lists.get(place);
            if (scanned >= enough) {
                refiner.refine(ranker, Integer.MAX_VALUE);
                enough = Math.max(enough, PATIENCE * refiner.deepest());
                if (scanned >= enough
                        && !isUnsure(directory.shape)
                        && !(scanned < MOST_WIDENING * least && order.isPromising(list, refiner.threshold()))) {
                    return;
                }
            } else if (scanned >= nextSample) {
                // A few exact scores early on spare the rest of the scan most of its offers.
                refiner.refine(ranker, ranked);
                nextSample = 4L * scanned;
            }
            // A list that is skipped does not count as scanned, so a crowd cannot use up the effort.
            if (!order.isHopeless(list, refiner.threshold())) {
                Tables table = tablesFor(list.cell().codebook, point);
                approach(list, directory.centroids[place], table);
                // A list of equal vectors cannot be split, and must not use up the effort either.
                scanned += Math.min(mostPerList, scan(directory, list, table, request.matches()));
            }
        }
        refiner.refine(ranker, Integer.MAX_VALUE);
    }

    /** Whether there are too few results, or under cosine some that a vector without a direction would beat. */
    private boolean isUnsure(Shape shape) {
        return refiner.threshold() >= (shape.metric().isCosine() ? RIGHT_ANGLE : Double.POSITIVE_INFINITY);
    }

    private Tables tablesFor(Codebook book, float[] point) {
        int parity = book.generation % 2;
        if (!aimed[parity]) {
            tables[parity].aim(book, point);
            aimed[parity] = true;
        }
        return tables[parity];
    }

    /** Works out what the estimates of a list's entries share. */
    private void approach(InvertedList list, long centroid, Tables table) {
        Codebook book = list.cell().codebook;
        Shape shape = book.shape;
        double exposed;
        if (shape.innerProduct()) {
            base = -2 * Kernels.BEST.dot(query, centroid, shape.floats());
            exposed = shape.anisotropic() ? lengthAcross(list, centroid) : queryLength;
        } else {
            base = order.distance();
            exposed = Math.sqrt(base);
        }
        gain = 2 * table.step;
        offset = 2 * table.offset;
        // The codes' errors and the tables' rounding are independent.
        double coding = DEVIATIONS * exposed;
        double rounding = ROUNDING_DEVIATIONS * table.step;
        noise = 2
                * Math.sqrt(coding * coding * book.distortion * (1 - book.distortion)
                        + rounding * rounding * shape.subspaces() / 12);
        slack = Math.abs(base) * (shape.innerProduct() ? Math.ulp(1.0) * shape.floats() : Points.ERROR)
                + (shape.metric().isCosine() ? Math.ulp(4f) * exposed : 0);
    }

    /**
     * About how much of the query is at right angles to those of a list's vectors that beat the present results. Only that part
     * meets the whole error of their codes.
     */
    private double lengthAcross(InvertedList list, long centroid) {
        Codebook book = list.cell().codebook;
        double longest = points.dot(centroid, centroid)
                + list.reach() * list.reach() * book.shape.padded() * (1 - book.distortion);
        double product = Math.max(0, -refiner.threshold() / 2);
        double along = product == 0 ? 0 : Math.min(queryLength * queryLength, product * product / longest);
        return Math.sqrt(queryLength * queryLength - along * (1 - Encoder.LEFT_ALONG * Encoder.LEFT_ALONG));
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
                touched += Blocks.touch(blocks[i] - Blocks.CODES);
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
        double bound = refiner.threshold() - base + slack;
        double hopeful = offset + noise;
        int left =
                Kernels.BEST.within(block + Blocks.SCALES, sums, firstSum, gain, hopeful, bound) & ((1 << lanes) - 1);
        for (; left != 0; left &= left - 1) {
            int lane = Integer.numberOfTrailingZeros(left);
            if (matches.has(Blocks.ordinal(block, lane))) {
                double least =
                        Blocks.bias(block, lane) - Blocks.scale(block, lane) * (gain * sums[firstSum + lane] + hopeful);
                refiner.offer(Blocks.ordinal(block, lane), least + base - slack, scanned);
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
