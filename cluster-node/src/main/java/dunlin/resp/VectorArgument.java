package dunlin.resp;

import dunlin.diskann.Vector;
import dunlin.service.Limits;

/**
 * A vector in a request: {@code FP32 blob}, {@code XB8 bytes} or {@code VALUES n v1 ... vn}.
 *
 * @param end the position of the word after it
 */
record VectorArgument(Vector vector, int end) {
    static final String INVALID = "invalid vector specification";

    static VectorArgument parse(Request request, int start, Limits limits) {
        int data = start + 1;
        if (data >= request.size()) {
            throw new CommandError(INVALID);
        }
        return switch (request.keyword(start)) {
            case "FP32" -> {
                int length = request.length(data);
                checkDimensions(length % Float.BYTES == 0 ? length / Float.BYTES : 0, limits);
                yield new VectorArgument(Vector.fromLittleEndian(request.view(data)), data + 1);
            }
            case "XB8" -> {
                checkDimensions(request.length(data), limits);
                yield new VectorArgument(
                        Vector.fromUnsignedBytes(request.bytes(data).array()), data + 1);
            }
            case "VALUES" -> parseValues(request, data, limits);
            default -> throw new CommandError(INVALID);
        };
    }

    private static VectorArgument parseValues(Request request, int count, Limits limits) {
        int first = count + 1;
        int dimensions = (int) request.integer(count, 1, request.size() - first, INVALID);
        checkDimensions(dimensions, limits);
        float[] components = new float[dimensions];
        for (int i = 0; i < dimensions; i++) {
            components[i] = (float) request.real(first + i);
            if (Float.isNaN(components[i])) {
                throw new CommandError(INVALID);
            }
        }
        return new VectorArgument(Vector.of(components), first + dimensions);
    }

    /** The service checks this too, but only after a vector of that size has been allocated. */
    private static void checkDimensions(int dimensions, Limits limits) {
        if (dimensions == 0) {
            throw new CommandError(INVALID);
        }
        if (dimensions > limits.dimensions()) {
            throw new CommandError(
                    INVALID + ": " + dimensions + " dimensions, and the limit is " + limits.dimensions());
        }
    }
}
