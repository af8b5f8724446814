package dunlin.diskann;

/** What a search walks on. The final ranking always uses the vectors as they were added. */
public enum Quantization {
    /** Four bytes a dimension. */
    NOQUANT,
    /** One byte a dimension. */
    Q8,
    /** One bit a dimension. */
    BIN,
    /** The components are whole numbers from 0 to 255, and are stored as one byte each. */
    XPREQ8
}
