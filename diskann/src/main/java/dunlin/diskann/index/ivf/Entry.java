package dunlin.diskann.index.ivf;

/**
 * An element in a list. Its offset from the centroid is about {@code scale} times the words of its code.
 *
 * @param bias the part of its distance from any query that the tables and the centroid do not give
 */
@SuppressWarnings("ArrayRecordComponent") // It only carries the code from the encoder to its block.
record Entry(int ordinal, Cell cell, byte[] code, double scale, double bias) {}
