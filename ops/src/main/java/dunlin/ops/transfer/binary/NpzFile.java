package dunlin.ops.transfer.binary;

import static java.util.Objects.requireNonNull;

import dunlin.ops.transfer.record.ArrayRecords;
import dunlin.ops.transfer.record.Cursor;
import dunlin.ops.transfer.record.Records;
import dunlin.ops.transfer.record.Value;
import dunlin.ops.transfer.row.Misfit;
import dunlin.ops.transfer.row.Notes;
import dunlin.ops.transfer.row.Origin;
import dunlin.ops.transfer.row.Quoted;
import dunlin.ops.transfer.row.ReadOptions;
import dunlin.ops.transfer.row.Scalar;
import dunlin.ops.transfer.stream.Input;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;

/** Reads the arrays that NumPy's {@code savez} puts in a zip archive. */
public final class NpzFile {
    private static final String SUFFIX = ".npy";
    private static final Pattern TEXT = Pattern.compile("[<>|=]?([US])([1-9]\\d{0,6})");

    private NpzFile() {}

    public static Records open(Input input, ReadOptions options, Notes notes) throws IOException {
        var origin = new Origin(input.name(), "row");
        ZipFile zip;
        try {
            zip = new ZipFile(input.file().toFile());
        } catch (ZipException e) {
            throw new Misfit("it cannot be read as a zip archive, and may be cut short: " + e.getMessage());
        }
        try {
            List<ArrayRecords.NamedArray> arrays = new ArrayList<>();
            for (ZipEntry entry : Collections.list(zip.entries())) {
                if (entry.getName().endsWith(SUFFIX)) {
                    try (InputStream in = zip.getInputStream(entry)) {
                        arrays.add(new Member(zip, entry, NpyHeader.read(in), origin));
                    }
                }
            }
            if (arrays.isEmpty()) {
                throw new Misfit(
                        "it is a zip archive with no NumPy array, as .xlsx is; unpack it, or save the sheet as CSV");
            }
            return ArrayRecords.of(origin, zip, arrays, null, options, notes);
        } catch (IOException | RuntimeException e) {
            zip.close();
            throw e;
        }
    }

    private record Member(ZipFile zip, ZipEntry entry, NpyHeader header, Origin origin)
            implements ArrayRecords.NamedArray {
        @Override
        public String name() {
            return entry.getName().substring(0, entry.getName().length() - SUFFIX.length());
        }

        @Override
        public List<Long> shape() {
            return header.shape();
        }

        @Override
        public Cursor open(boolean asVectors) throws IOException {
            checkSum();
            InputStream in = new BufferedInputStream(zip.getInputStream(entry), 1 << 16);
            in.skipNBytes(header.length());
            return asVectors ? vectors(new MatrixRows(in, null, header.matrix(), origin)) : items(in);
        }

        /** A zip file leaves this to its reader, and damaged numbers look like any others. */
        private void checkSum() throws IOException {
            try (var in = new CheckedInputStream(zip.getInputStream(entry), new CRC32())) {
                in.transferTo(OutputStream.nullOutputStream());
                if (in.getChecksum().getValue() != entry.getCrc()) {
                    throw new Misfit("the array " + Quoted.of(name()) + " is damaged: its checksum does not hold");
                }
            }
        }

        private static Cursor vectors(MatrixRows rows) {
            return new Cursor() {
                @Override
                public Value next() throws IOException {
                    return Value.Numbers.of(requireNonNull(rows.next()).vector().array());
                }

                @Override
                public void close() throws IOException {
                    rows.close();
                }
            };
        }

        private Cursor items(InputStream in) {
            Scalar type = header.scalar().orElse(null);
            if (type != null) {
                return () -> Value.number(type.number(take(in, type.width()), 0));
            }
            if (header.descr().equals("|b1")) {
                return () -> new Value.Json(Boolean.toString(take(in, 1).get() != 0));
            }
            Matcher text = TEXT.matcher(header.descr());
            if (!text.matches()) {
                throw new Misfit(
                        "the array " + Quoted.of(name()) + " is of " + header.describeType()
                                + ", which only Python can read; save it with astype(str), or choose others with --attribute-columns");
            }
            boolean wide = text.group(1).equals("U");
            int bytes = Integer.parseInt(text.group(2)) * (wide ? Integer.BYTES : 1);
            Charset utf32 =
                    header.order() == ByteOrder.BIG_ENDIAN ? StandardCharsets.UTF_32BE : StandardCharsets.UTF_32LE;
            return () -> {
                byte[] item = take(in, bytes).array();
                int unit = wide ? Integer.BYTES : 1;
                int length = item.length;
                while (length > 0 && item[length - 1] == 0) {
                    length--;
                }
                item = Arrays.copyOf(item, Math.ceilDiv(length, unit) * unit);
                return wide ? Value.text(new String(item, utf32)) : Value.bytes(item);
            };
        }

        private ByteBuffer take(InputStream in, int count) throws IOException {
            byte[] bytes = in.readNBytes(count);
            if (bytes.length < count) {
                throw new Misfit("the array " + Quoted.of(name()) + " is cut short");
            }
            return ByteBuffer.wrap(bytes).order(header.order());
        }
    }
}
