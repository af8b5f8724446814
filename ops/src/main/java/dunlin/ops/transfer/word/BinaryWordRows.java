package dunlin.ops.transfer.word;

import dunlin.diskann.Bytes;
import dunlin.diskann.Vector;
import dunlin.ops.transfer.row.CarriedSettings;
import dunlin.ops.transfer.row.Misfit;
import dunlin.ops.transfer.row.Origin;
import dunlin.ops.transfer.row.Row;
import dunlin.ops.transfer.row.RowSource;
import dunlin.ops.transfer.row.Scalar;
import dunlin.ops.transfer.stream.Input;
import dunlin.ops.transfer.value.VectorText;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads binary word2vec: a line of counts, and then each word, a space and its float32s. */
public final class BinaryWordRows implements RowSource {
    private static final Pattern COUNTS = Pattern.compile("(\\d{1,12}) +([1-9]\\d{0,8}) *\\r?\\n");
    private static final int LONGEST_WORD = 1 << 16;

    private final InputStream in;
    private final Origin origin;
    private final long stated;
    private final int dimensions;
    private long next;

    public BinaryWordRows(Input input) throws IOException {
        in = input.bytes();
        origin = new Origin(input.name(), "row");
        Matcher counts = COUNTS.matcher(input.start(64));
        if (!counts.lookingAt()) {
            throw new Misfit("binary word2vec starts with a line that counts the words and the dimensions");
        }
        stated = Long.parseLong(counts.group(1));
        dimensions = Scalar.dimensions(Long.parseLong(counts.group(2)));
        in.skipNBytes(counts.end());
    }

    /** Whether a file starts with the counts of word2vec, and goes on with bytes that are no spelled numbers. */
    public static boolean startsSo(String start) {
        Matcher counts = COUNTS.matcher(start);
        if (!counts.lookingAt()) {
            return false;
        }
        String rest = start.substring(counts.end());
        String line = rest.lines().findFirst().orElse("");
        boolean spelled = line.matches("[^ ]* [-+.\\deE ]+")
                && (line.length() == rest.length()
                        || VectorText.words(line).size() > Integer.parseInt(counts.group(2)));
        return !spelled && rest.matches("(?s).*[\\x00-\\x08\\x0e-\\x1f].*");
    }

    @Override
    public @Nullable Row next() throws IOException {
        int c = in.read();
        while (c == '\n') {
            c = in.read();
        }
        if (next == stated) {
            if (c >= 0) {
                throw origin.failure(next, "there is more than the " + stated + " words that the first line states");
            }
            return null;
        }
        var word = new ByteArrayOutputStream();
        for (; c >= 0 && c != ' '; c = in.read()) {
            word.write(c);
            if (word.size() > LONGEST_WORD) {
                throw origin.failure(next, "the word does not end within 64 KiB");
            }
        }
        byte[] bytes = in.readNBytes(dimensions * Float.BYTES);
        if (bytes.length < dimensions * Float.BYTES) {
            throw origin.failure(next, "the file is cut short; its first line states " + stated + " words");
        }
        try {
            Vector vector = Scalar.finite(
                    Vector.fromLittleEndian(ByteBuffer.wrap(bytes)).array());
            return new Row(Bytes.wrap(word.toByteArray()), vector, null, next++);
        } catch (Misfit e) {
            throw origin.failure(next, e.reason());
        }
    }

    @Override
    public Origin origin() {
        return origin;
    }

    @Override
    public Optional<CarriedSettings> settings() {
        return Optional.of(CarriedSettings.ofDimensions(dimensions));
    }

    @Override
    public OptionalLong size() {
        return OptionalLong.of(stated);
    }
}
