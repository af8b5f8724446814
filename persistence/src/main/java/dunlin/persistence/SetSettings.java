package dunlin.persistence;

import dunlin.diskann.IndexSettings;

/**
 * How a set is configured. Only the last two can change after it is created.
 *
 * @param inputDimensions of the vectors that users send, where they are projected to fewer; otherwise 0
 * @param projectionSeed determines that projection
 * @param keptWhenEmpty false for a set that goes with its last element
 * @param replicas the copies wanted besides the owner's, as far as there are nodes for them
 */
public record SetSettings(
        IndexSettings index, int inputDimensions, long projectionSeed, boolean keptWhenEmpty, int replicas) {
    public static final int DEFAULT_REPLICAS = 1;
    public static final int MAX_REPLICAS = 15;

    public boolean isProjected() {
        return inputDimensions != 0;
    }

    /** The dimensions of the vectors that users send. */
    public int acceptedDimensions() {
        return isProjected() ? inputDimensions : index.dimensions();
    }
}
