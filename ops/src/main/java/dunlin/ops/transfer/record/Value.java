package dunlin.ops.transfer.record;

import dunlin.diskann.Bytes;
import dunlin.diskann.Vector;
import dunlin.ops.transfer.row.Misfit;
import dunlin.ops.transfer.row.Quoted;
import dunlin.ops.transfer.row.Scalar;
import dunlin.ops.transfer.value.JsonText;
import dunlin.ops.transfer.value.Utf8;
import dunlin.ops.transfer.value.VectorText;
import java.math.BigDecimal;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** What a field holds. Lists of numbers from binary files are not spelled out unless they become attributes. */
public sealed interface Value {
    Value NULL = new Json("null");

    String json();

    /** Whether it is a list of numbers. */
    boolean isVector();

    /** Refuses a value that is no vector. */
    Vector vector();

    static Value text(String text) {
        return new Json(JsonText.quote(text));
    }

    /** As text if they are UTF-8, and otherwise as the API writes a name that is not. */
    static Value bytes(byte[] bytes) {
        Bytes value = Bytes.wrap(bytes);
        return Utf8.text(value)
                .map(Value::text)
                .orElseGet(() -> new Json("{\"base64\":\"" + Utf8.toBase64(value) + "\"}"));
    }

    /** JSON has no NaN and no infinity, so they are null. */
    static Value number(Number number) {
        return number instanceof BigDecimal || Double.isFinite(number.doubleValue())
                ? new Json(number.toString())
                : NULL;
    }

    record Json(String json) implements Value {
        @Override
        public boolean isVector() {
            return json.startsWith("[") && json.indexOf('{') < 0 && VectorText.lengthOf(json) > 0;
        }

        @Override
        public Vector vector() {
            return switch (json.charAt(0)) {
                case '[' -> JsonText.vector(json);
                case '"' -> VectorText.parseString(JsonText.scalar(json));
                default -> throw new Misfit("the vector is " + Quoted.of(json) + ", not a list of numbers");
            };
        }
    }

    /** A list of float32 or float64. */
    final class Numbers implements Value {
        private final int size;
        private final IntFunction<Number> at;

        public Numbers(int size, IntFunction<Number> at) {
            this.size = size;
            this.at = at;
        }

        public static Numbers of(float[] values) {
            return new Numbers(values.length, i -> values[i]);
        }

        public static Numbers of(double[] values) {
            return new Numbers(values.length, i -> values[i]);
        }

        @Override
        public String json() {
            return IntStream.range(0, size)
                    .mapToObj(i -> number(at.apply(i)).json())
                    .collect(Collectors.joining(",", "[", "]"));
        }

        @Override
        public boolean isVector() {
            return size > 0;
        }

        @Override
        public Vector vector() {
            if (size == 0) {
                throw new Misfit("the vector is empty");
            }
            float[] components = new float[size];
            for (int i = 0; i < size; i++) {
                components[i] = at.apply(i).floatValue();
            }
            return Scalar.finite(components);
        }
    }
}
