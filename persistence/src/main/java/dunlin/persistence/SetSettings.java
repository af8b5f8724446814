package dunlin.persistence;

import dunlin.diskann.IndexSettings;

/**
 * What is fixed when a set is created.
 *
 * @param inputDimensions of the vectors that users send, where they are projected to fewer; otherwise 0
 * @param projectionSeed determines that projection
 * @param keptWhenEmpty false for a set that goes with its last element
 */
public record SetSettings(IndexSettings index, int inputDimensions, long projectionSeed, boolean keptWhenEmpty) {

    public boolean isProjected() {
        return inputDimensions != 0;
    }

    /** The dimensions of the vectors that users send. */
    public int acceptedDimensions() {
        return isProjected() ? inputDimensions : index.dimensions();
    }
}
