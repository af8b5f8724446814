package dunlin.resp.command;

import dunlin.diskann.Vector;
import dunlin.resp.protocol.CommandError;
import dunlin.resp.protocol.Request;
import dunlin.service.Limits;

/**
 * A vector in a request: {@code FP32 blob}, {@code XB8 bytes} or {@code VALUES n v1 ... vn}.
 *
 * @param end the position of the word after it
 */
record VectorArgument(Vector vector, int end) {
    static final String INVALID = "invalid vector specification: ";

    private static final String FORMS = "expected FP32 blob, XB8 bytes or VALUES count value...";

    static VectorArgument parse(Request request, int start, Limits limits) {
        int data = start + 1;
        if (data >= request.size()) {
            throw invalid(FORMS);
        }
        return switch (request.keyword(start)) {
            case "FP32" -> {
                int length = request.length(data);
                if (length % Float.BYTES != 0) {
                    throw invalid("an FP32 blob has 4 bytes a component, and this one has " + length + " bytes");
                }
                checkDimensions(length / Float.BYTES, limits);
                yield new VectorArgument(Vector.fromLittleEndian(request.view(data)), data + 1);
            }
            case "XB8" -> {
                checkDimensions(request.length(data), limits);
                yield new VectorArgument(
                        Vector.fromUnsignedBytes(request.bytes(data).array()), data + 1);
            }
            case "VALUES" -> parseValues(request, data, limits);
            default -> throw invalid(FORMS + ", not " + request.quoted(start));
        };
    }

    private static VectorArgument parseValues(Request request, int count, Limits limits) {
        int first = count + 1;
        int dimensions = (int) request.integer(
                count,
                1,
                request.size() - first,
                INVALID + "VALUES takes a count of at least 1, then that many numbers");
        checkDimensions(dimensions, limits);
        float[] components = new float[dimensions];
        for (int i = 0; i < dimensions; i++) {
            double value = request.real(first + i);
            components[i] = (float) value;
            if (!Float.isFinite(components[i])) {
                String fault = Double.isFinite(value) ? " is beyond the range of float32" : " is not a finite number";
                throw invalid(request.quoted(first + i) + fault);
            }
        }
        return new VectorArgument(Vector.of(components), first + dimensions);
    }

    /** The service checks this too, but only after a vector of that size has been allocated. */
    private static void checkDimensions(int dimensions, Limits limits) {
        if (dimensions == 0) {
            throw invalid("a vector needs at least one dimension");
        }
        if (dimensions > limits.dimensions()) {
            throw invalid(dimensions + " dimensions, and the limit is " + limits.dimensions());
        }
    }

    static CommandError invalid(String cause) {
        return new CommandError(INVALID + cause);
    }
}
