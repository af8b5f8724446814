package dunlin.diskann.filter.column;

import dunlin.diskann.Bytes;
import java.util.Set;

/**
 * The attributes of one set at one moment, by ordinal. Stamps grow with each change to the set, so a column that was
 * built from one source can be brought to another, earlier or later, by reading only the ordinals that changed.
 *
 * <p>An ordinal has the same attributes in two sources if {@link #ordinalChanged} is at most the lesser of their stamps.
 */
public interface AttributeSource {
    /** The ordinals that share a stamp of their last change. A multiple of 64. */
    int BLOCK = 1024;

    /** The moment that this source shows. */
    long stamp();

    /** One more than the highest ordinal that may be in use. */
    int ordinals();

    /** The stamp of the last change to any ordinal of the block. It may be later than {@link #stamp}. */
    long blockChanged(int block);

    /** The stamp of the last change to the ordinal, a removal included. It may be later than {@link #stamp}. */
    long ordinalChanged(int ordinal);

    /** Empty where the ordinal holds no element at this moment, or one without attributes. */
    Bytes attributes(int ordinal);

    /** One bit for each ordinal that holds an element. The array may end early, and the caller must not change it. */
    long[] live();

    /** The same, for the elements that have one of these names. */
    long[] named(Set<Bytes> names);
}
