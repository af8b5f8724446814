package dunlin.diskann.filter;

import dunlin.diskann.Bytes;

/**
 * The attributes of one set at one moment, by slot. Stamps grow with each change to the set, so a column that was
 * built from one source can be brought to another, earlier or later, by reading only the slots that changed.
 *
 * <p>A slot has the same attributes in two sources if {@link #slotChanged} is at most the lesser of their stamps.
 */
public interface AttributeSource {
    /** The slots in a block. A multiple of 64. */
    int BLOCK = 1024;

    /** The moment that this source shows. */
    long stamp();

    /** One more than the highest slot that may be in use. */
    int slots();

    /** The stamp of the last change to any slot of the block. It may be later than {@link #stamp}. */
    long blockChanged(int block);

    /** The stamp of the last change to the slot, a removal included. It may be later than {@link #stamp}. */
    long slotChanged(int slot);

    /** Empty where the slot holds no element at this moment, or one without attributes. */
    Bytes attributes(int slot);
}
