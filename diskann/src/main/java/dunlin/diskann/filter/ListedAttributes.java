package dunlin.diskann.filter;

import dunlin.diskann.Bytes;
import dunlin.diskann.filter.column.AttributeSource;
import java.util.BitSet;
import java.util.List;
import java.util.Set;

/** Attributes that belong to no set, and never change. */
record ListedAttributes(List<Bytes> names, List<Bytes> all) implements AttributeSource {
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

    @Override
    public long[] live() {
        BitSet places = new BitSet();
        places.set(0, all.size());
        return places.toLongArray();
    }

    @Override
    public long[] named(Set<Bytes> wanted) {
        BitSet places = new BitSet();
        for (int place = 0; place < names.size(); place++) {
            places.set(place, wanted.contains(names.get(place)));
        }
        return places.toLongArray();
    }
}
