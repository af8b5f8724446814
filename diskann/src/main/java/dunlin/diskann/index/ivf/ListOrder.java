package dunlin.diskann.index.ivf;

import dunlin.diskann.memory.Meter;
import dunlin.diskann.search.Searcher;

/**
 * Hands out a directory's lists, the most promising for a query first, and judges the present one by its centroid and its spread.
 * Distances are squared. For one thread, and reused.
 */
final class ListOrder {
    /** A list's entries are on average farther than its centroid by its whole spread, but its closest ones by much less. */
    private static final double SPREAD_WEIGHT = 0.4;

    /** A spread counts only within this factor of that of the closest list, so that outliers and crowds do not mislead. */
    private static final double SPREAD_RANGE = 1.4;

    /** A list is promising if the last result is within so many deviations of its entries' mean distance. */
    private static final double PROMISING = 4;

    /** A query is unlike the data if its closest centroid is this many times as far as is usual. */
    private static final double FOREIGN = 16;

    /** Under the inner product, how far beyond its centroid a list is likely to reach, in deviations of its longest entry. */
    private static final double LIKELY_REACH = 2;

    private final LowestFirst order = new LowestFirst();
    private double[] keys = new double[0];

    /** From the query to each centroid. They are not used under the inner product, nor are the next two. */
    private double[] distances = new double[0];

    private double closestSpread;
    private boolean foreign;
    private int place;
    private int previous;

    /** @param query its address among the points */
    void reset(Directory directory, Points points, long query) {
        int count = directory.lists.size();
        Meter.current().work(count * Searcher.costOfVector(directory.shape.dimensions()));
        keys = keys.length < count ? new double[2 * count] : keys;
        foreign = false;
        if (directory.shape.innerProduct()) {
            double reach = LIKELY_REACH * Math.sqrt(points.dot(query, query));
            for (int i = 0; i < count; i++) {
                keys[i] = -points.dot(query, directory.centroids[i])
                        - reach * directory.lists.get(i).reach();
            }
        } else {
            distances = points.measure(query, directory.centroids);
            weighSpreads(directory);
        }
        order.reset(keys, count);
    }

    boolean hasNext() {
        return order.hasNext();
    }

    /** Gives the place of the next list, which becomes the present one. */
    int next() {
        previous = place;
        place = order.next();
        return place;
    }

    double distance() {
        return distances[place];
    }

    /** An outlier is about as far from every centroid, so its own list could be any. */
    boolean isForeign() {
        return foreign;
    }

    /**
     * Takes the entries to lie in all directions from the centroid. Real data reaches further in a few, so this holds only where
     * the centroids give little direction: inside a crowd, or after the query's nearest elements were removed. Nor is there any
     * direction in a list that ranks just as the one before.
     */
    boolean isPromising(InvertedList list, double threshold) {
        Shape shape = list.cell().codebook.shape;
        if (shape.innerProduct()) {
            return false;
        }
        double spread = tamed(list.spread());
        double deviation = Math.sqrt((4 * distance() + 2 * spread) * spread / shape.dimensions());
        return distance() + spread - threshold <= PROMISING * deviation
                || keys[place] <= keys[previous] * (1 + Points.ERROR);
    }

    /** Whether the triangle inequality puts all its entries beyond a distance. */
    boolean isHopeless(InvertedList list, double threshold) {
        Shape shape = list.cell().codebook.shape;
        double rounding = shape.metric().isCosine() ? Math.ulp(4f) : 0;
        return !shape.innerProduct()
                && Math.sqrt(distance()) * (1 - Points.ERROR) - list.radius() > Math.sqrt(threshold) + rounding;
    }

    private void weighSpreads(Directory directory) {
        double[] spreads = directory.spreads;
        int closest = 0;
        for (int i = 1; i < spreads.length; i++) {
            closest = distances[i] < distances[closest] ? i : closest;
        }
        closestSpread = spreads[closest];
        foreign = distances[closest] > FOREIGN * directory.typicalSpread();
        for (int i = 0; i < spreads.length; i++) {
            keys[i] = distances[i] + SPREAD_WEIGHT * tamed(spreads[i]);
        }
    }

    private double tamed(double spread) {
        // None is negative, so their bits order as they do, and longs are the quicker to compare.
        long least = Double.doubleToRawLongBits(closestSpread * (1 / SPREAD_RANGE));
        long most = Double.doubleToRawLongBits(closestSpread * SPREAD_RANGE);
        return Double.longBitsToDouble(Math.min(most, Math.max(least, Double.doubleToRawLongBits(spread))));
    }
}
