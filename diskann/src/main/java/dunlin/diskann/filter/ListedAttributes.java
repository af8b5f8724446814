package dunlin.diskann.filter;

import dunlin.diskann.Bytes;
import java.util.List;

/** Attributes that belong to no set, and never change. */
record ListedAttributes(List<Bytes> all) implements AttributeSource {
    @Override
    public long stamp() {
        return 0;
    }

    @Override
    public int slots() {
        return all.size();
    }

    @Override
    public long blockChanged(int block) {
        return 0;
    }

    @Override
    public long slotChanged(int slot) {
        return 0;
    }

    @Override
    public Bytes attributes(int slot) {
        return all.get(slot);
    }
}
