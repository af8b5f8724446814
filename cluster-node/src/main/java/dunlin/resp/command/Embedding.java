package dunlin.resp.command;

import dunlin.diskann.Bytes;
import dunlin.diskann.Quantization;
import dunlin.diskann.Vector;
import dunlin.resp.protocol.Reply;
import java.util.ArrayList;
import java.util.List;

/**
 * The replies of VEMB. The node's own codes differ from Redis's, so the raw form is worked out from the stored vector:
 * the quantizer's name, a blob, the vector's length, and for int8 the value that code 127 stands for.
 */
final class Embedding {
    private static final int INT8_MAX = 127;

    private Embedding() {}

    static String nameOf(Quantization quantization) {
        return switch (quantization) {
            case NOQUANT -> "f32";
            case Q8 -> "int8";
            case BIN -> "bin";
            case XPREQ8 -> "xpreq8";
        };
    }

    static Reply components(Vector vector) {
        return out -> {
            out.array(vector.dimensions());
            for (float component : vector.array()) {
                out.real(component);
            }
        };
    }

    static Reply raw(Vector vector, Quantization quantization) {
        float[] components = vector.array();
        double squares = 0;
        double largest = 0;
        for (double component : components) {
            squares += component * component;
            largest = Math.max(largest, Math.abs(component));
        }
        double norm = squares == 0 ? 1 : asFloat(Math.sqrt(squares));
        byte[] blob = switch (quantization) {
            case NOQUANT -> unitVector(components, norm);
            case Q8 -> rounded(components, largest == 0 ? 0 : INT8_MAX / largest);
            case BIN -> signs(components);
            case XPREQ8 -> rounded(components, 1);
        };
        List<Reply> parts = new ArrayList<>(
                List.of(Reply.status(nameOf(quantization)), Reply.string(Bytes.wrap(blob)), Reply.real(norm)));
        if (quantization == Quantization.Q8) {
            parts.add(Reply.real(asFloat(largest / norm)));
        }
        return Reply.array(parts);
    }

    /** Rounds to float32, as Redis does, unless the value would not survive it. */
    private static double asFloat(double value) {
        return value >= Float.MIN_NORMAL && value <= Float.MAX_VALUE ? (float) value : value;
    }

    private static byte[] unitVector(float[] components, double norm) {
        float[] unit = new float[components.length];
        for (int i = 0; i < unit.length; i++) {
            unit[i] = (float) (components[i] / norm);
        }
        return Vector.of(unit).toLittleEndian();
    }

    /** Halves round away from zero. */
    private static byte[] rounded(float[] components, double scale) {
        byte[] codes = new byte[components.length];
        for (int i = 0; i < codes.length; i++) {
            codes[i] = (byte) (int) (components[i] * scale + Math.copySign(0.5, components[i]));
        }
        return codes;
    }

    /** One bit for each positive component, lowest first, padded to whole 64-bit words. */
    private static byte[] signs(float[] components) {
        byte[] bits = new byte[Math.ceilDiv(components.length, Long.SIZE) * Long.BYTES];
        for (int i = 0; i < components.length; i++) {
            if (components[i] > 0) {
                bits[i / Byte.SIZE] |= (byte) (1 << (i % Byte.SIZE));
            }
        }
        return bits;
    }
}
