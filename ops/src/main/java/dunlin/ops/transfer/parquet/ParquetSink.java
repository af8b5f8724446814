package dunlin.ops.transfer.parquet;

import static java.util.Objects.requireNonNullElse;

import dev.hardwood.OutputFile;
import dev.hardwood.metadata.CompressionCodec;
import dev.hardwood.metadata.LogicalType;
import dev.hardwood.metadata.PhysicalType;
import dev.hardwood.metadata.RepetitionType;
import dev.hardwood.schema.FileSchema;
import dev.hardwood.writer.ColumnEncoding;
import dev.hardwood.writer.ParquetFileWriter;
import dev.hardwood.writer.RowWriter;
import dev.hardwood.writer.WriterConfig;
import dunlin.diskann.Bytes;
import dunlin.ops.transfer.record.RecordRows;
import dunlin.ops.transfer.row.CarriedExpiry;
import dunlin.ops.transfer.row.CarriedSettings;
import dunlin.ops.transfer.row.Row;
import dunlin.ops.transfer.row.RowSink;
import dunlin.ops.transfer.value.UsualNames;
import dunlin.ops.transfer.value.Utf8;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.WritableByteChannel;
import java.util.List;

/** Writes Parquet, with the attributes as JSON text in one column and the settings in the file's metadata. */
public final class ParquetSink implements RowSink {
    /** For an id that is not UTF-8, whose {@code id} is null. */
    static final String BINARY_ID = "idBase64";

    private static final long GROUP_BYTES = 16 << 20;

    private final ParquetFileWriter file;
    private final RowWriter rows;
    private boolean finished;

    public ParquetSink(OutputStream out, CarriedSettings settings) throws IOException {
        FileSchema.Builder schema = FileSchema.builder("elements");
        addText(schema, "id");
        schema.list(
                "vector", RepetitionType.REQUIRED, item -> item.primitive(PhysicalType.FLOAT, RepetitionType.REQUIRED));
        List.of(UsualNames.ATTRIBUTES, CarriedExpiry.FIELD, BINARY_ID, RecordRows.BINARY_ATTRIBUTES)
                .forEach(name -> addText(schema, name));
        WriterConfig config = WriterConfig.builder()
                .codec(CompressionCodec.SNAPPY)
                .encoding(ColumnEncoding.PLAIN)
                .rowGroupBufferTargetBytes(GROUP_BYTES)
                .build();
        file = ParquetFileWriter.create(new Target(out), schema.build(), config);
        file.keyValueMetadata(CarriedSettings.FIELD, settings.toJson());
        rows = file.rowWriter();
    }

    @Override
    public void write(Row row) throws IOException {
        Bytes attributes = requireNonNullElse(row.attributes(), Bytes.EMPTY);
        rows.writeRow(cells -> {
            Utf8.text(row.name())
                    .ifPresentOrElse(
                            text -> cells.setString("id", text),
                            () -> cells.setString(BINARY_ID, Utf8.toBase64(row.name())));
            cells.setList("vector", list -> {
                for (float component : row.vector().array()) {
                    list.addFloat(component);
                }
            });
            if (!attributes.isEmpty()) {
                Utf8.text(attributes)
                        .ifPresentOrElse(
                                text -> cells.setString(UsualNames.ATTRIBUTES, text),
                                () -> cells.setString(RecordRows.BINARY_ATTRIBUTES, Utf8.toBase64(attributes)));
            }
            if (row.expiresAt().isPresent()) {
                cells.setString(CarriedExpiry.FIELD, CarriedExpiry.format(row));
            }
        });
    }

    @Override
    public void finish() throws IOException {
        finished = true;
        file.close();
    }

    /** Leaves an unfinished file without its footer, so that no reader takes it for a whole one. */
    @Override
    public void close() throws IOException {
        if (!finished) {
            file.abort();
        }
    }

    private static void addText(FileSchema.Builder schema, String name) {
        schema.addColumn(name, PhysicalType.BYTE_ARRAY, RepetitionType.OPTIONAL, LogicalType.string());
    }

    /** The stream's owner opens it, and keeps or discards it. */
    private static final class Target implements OutputFile {
        private final WritableByteChannel out;
        private long position;

        Target(OutputStream out) {
            this.out = Channels.newChannel(out);
        }

        @Override
        public void create() {}

        @Override
        public void write(ByteBuffer bytes) throws IOException {
            while (bytes.hasRemaining()) {
                position += out.write(bytes);
            }
        }

        @Override
        public long position() {
            return position;
        }

        @Override
        public void close() {}

        @Override
        public void discard() {}
    }
}
