package dunlin.ops.transfer.table;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dunlin.diskann.Bytes;
import dunlin.ops.transfer.row.CarriedExpiry;
import dunlin.ops.transfer.row.CarriedSettings;
import dunlin.ops.transfer.row.Row;
import dunlin.ops.transfer.row.RowSink;
import dunlin.ops.transfer.value.Decimals;
import dunlin.ops.transfer.value.UsualNames;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVPrinter;

/** Writes CSV or TSV, with the vector in one cell and the attributes in another. */
public final class TableSink implements RowSink {
    private final CSVPrinter printer;
    private String settings;

    public TableSink(OutputStream out, char delimiter, CarriedSettings settings) throws IOException {
        printer = new CSVPrinter(
                new BufferedWriter(new OutputStreamWriter(out, UTF_8)),
                CSVFormat.RFC4180
                        .builder()
                        .setDelimiter(delimiter)
                        .setRecordSeparator('\n')
                        .get());
        this.settings = settings.toJson();
        printer.printRecord("id", "vector", UsualNames.ATTRIBUTES, CarriedSettings.FIELD, CarriedExpiry.FIELD);
    }

    @Override
    public void write(Row row) throws IOException {
        Bytes attributes = requireNonNullElse(row.attributes(), Bytes.EMPTY);
        printer.printRecord(
                ExportedCell.encode(row.name()),
                "[" + Decimals.join(row.vector(), ',') + "]",
                attributes.isEmpty() ? "" : ExportedCell.encode(attributes),
                settings,
                CarriedExpiry.format(row));
        settings = "";
    }

    @Override
    public void finish() throws IOException {
        if (!settings.isEmpty()) {
            printer.printRecord("", "", "", settings, "");
        }
        printer.flush();
    }
}
