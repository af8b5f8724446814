package dunlin.diskann.search;

import dunlin.diskann.code.Codes;
import dunlin.diskann.code.Probe;
import dunlin.diskann.memory.SlotList;

/** Finds, from their codes, the few slots whose full vectors are worth reading. For one thread, and reused. */
public final class Candidates {
    public static final int BATCH = 64;

    private final Probe probe = new Probe();
    private final Shortlist shortlist = new Shortlist();
    private final Shortlist refined = new Shortlist();
    private final SlotList batch = new SlotList();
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

    /** A distance that enough slots are known to be within. */
    public double threshold() {
        return shortlist.threshold();
    }

    public void offer(Codes codes, int slot, double estimate) {
        shortlist.offer(slot, estimate, codes.error(probe, slot, estimate));
    }

    /** Keeps a slot whatever its code says. */
    public void include(int slot) {
        shortlist.include(slot);
    }

    public void scan(Codes codes, Matches matches) {
        matches.inBatches(batch, BATCH, slots -> estimate(codes, slots));
    }

    public void estimate(Codes codes, SlotList slots) {
        double[] estimates = codes.estimate(probe, slots);
        // It spares most slots the working out of their own error.
        double cutOff = codes.cutOff(probe, slots, shortlist.threshold());
        for (int i = 0; i < slots.size(); i++) {
            if (estimates[i] > cutOff) {
                continue;
            }
            int slot = slots.get(i);
            if (codes.hasDirection(slot)) {
                offer(codes, slot, estimates[i]);
            } else {
                include(slot);
            }
        }
    }

    /** The slots that remain after better estimates, which cost far less than full vectors. The list is reused. */
    public SlotList finish(Codes codes) {
        SlotList slots = shortlist.finish();
        if (slots.size() <= count || !codes.canRefine(probe)) {
            return slots;
        }
        refined.reset(count);
        for (int i = 0; i < slots.size(); ) {
            batch.clear();
            while (i < slots.size() && batch.size() < BATCH) {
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
}
