package dunlin.diskann.search;

import dunlin.diskann.code.Codes;
import dunlin.diskann.code.Probe;
import dunlin.diskann.memory.Meter;
import dunlin.diskann.memory.OrdinalList;

/** Finds, from their codes, the few ordinals whose full vectors are worth reading. For one thread, and reused. */
public final class Candidates {
    public static final int BATCH = 64;

    /** In components of full vectors, roughly. */
    public static final long COST_OF_CODE = 64;

    private final Probe probe = new Probe();
    private final Shortlist shortlist = new Shortlist();
    private final Shortlist refined = new Shortlist();
    private final OrdinalList batch = new OrdinalList();
    private int count;

    /** The query, which the caller aims. */
    public Probe probe() {
        return probe;
    }

    /** Starts again, to keep all that may be among this many closest. */
    public void reset(int newCount) {
        count = newCount;
        shortlist.reset(count);
    }

    /** A distance that enough ordinals are known to be within. */
    public double threshold() {
        return shortlist.threshold();
    }

    public void offer(Codes codes, int ordinal, double estimate) {
        shortlist.offer(ordinal, estimate, codes.error(probe, ordinal, estimate));
    }

    /** Keeps an ordinal whatever its code says. */
    public void include(int ordinal) {
        shortlist.include(ordinal);
    }

    public void scan(Codes codes, Matches matches) {
        matches.inBatches(batch, BATCH, ordinals -> estimate(codes, ordinals));
    }

    public void estimate(Codes codes, OrdinalList ordinals) {
        Meter.current().work(ordinals.size() * COST_OF_CODE);
        double[] estimates = codes.estimate(probe, ordinals);
        // It spares most ordinals the working out of their own error.
        double cutOff = codes.cutOff(probe, ordinals, shortlist.threshold());
        for (int i = 0; i < ordinals.size(); i++) {
            if (estimates[i] > cutOff) {
                continue;
            }
            int ordinal = ordinals.get(i);
            if (codes.hasDirection(ordinal)) {
                offer(codes, ordinal, estimates[i]);
            } else {
                include(ordinal);
            }
        }
    }

    /** The ordinals that remain after better estimates, which cost far less than full vectors. The list is reused. */
    public OrdinalList finish(Codes codes) {
        OrdinalList ordinals = shortlist.finish();
        if (ordinals.size() <= count || !codes.canRefine(probe)) {
            return ordinals;
        }
        refined.reset(count);
        for (int i = 0; i < ordinals.size(); ) {
            batch.clear();
            while (i < ordinals.size() && batch.size() < BATCH) {
                batch.add(ordinals.get(i++));
            }
            double[] estimates = codes.refine(probe, batch);
            for (int j = 0; j < batch.size(); j++) {
                int ordinal = batch.get(j);
                if (codes.hasDirection(ordinal)) {
                    refined.offer(ordinal, estimates[j], codes.refinedError(probe, ordinal, estimates[j]));
                } else {
                    refined.include(ordinal);
                }
            }
        }
        return refined.finish();
    }
}
