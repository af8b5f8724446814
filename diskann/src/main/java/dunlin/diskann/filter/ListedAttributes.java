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
    public int ordinals() {
        return all.size();
    }

    @Override
    public long blockChanged(int block) {
        return 0;
    }

    @Override
    public long ordinalChanged(int ordinal) {
        return 0;
    }

    @Override
    public Bytes attributes(int ordinal) {
        return all.get(ordinal);
    }
}
