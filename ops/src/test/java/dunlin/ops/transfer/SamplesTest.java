package dunlin.ops.transfer;

import static dunlin.ops.transfer.Reading.sample;
import static org.assertj.core.api.Assertions.assertThat;

import dunlin.diskann.Bytes;
import dunlin.diskann.Vector;
import dunlin.ops.transfer.row.CarriedSettings;
import dunlin.ops.transfer.row.Notes;
import dunlin.ops.transfer.row.ReadOptions;
import dunlin.ops.transfer.row.Row;
import dunlin.ops.transfer.row.RowSource;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Files as pandas, PyArrow, NumPy and h5py write them. */
class SamplesTest {
    private static final List<String> ROWS = List.of(
            "a [1.0, 0.0, 0.5] {\"year\":1999}",
            "bé [0.0, 1.0, 0.5] {\"year\":2005}",
            "c [0.5, 0.5, 1.0] {\"year\":2020}");

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(
            strings = {
                "snappy.parquet",
                "gzip.parquet",
                "zstd.parquet",
                "lz4.parquet",
                "brotli.parquet",
                "named-index.parquet",
                "unnamed-index.parquet",
                "wide.parquet",
                "float16.parquet",
                "nested.parquet",
                "plain.npz",
                "packed.npz",
                "chunked.h5"
            })
    void fileIsToldByItsContentAlsoWhenGzipped(String name) throws IOException {
        assertThat(Reading.read(sample(name)).rows()).isEqualTo(ROWS);
        assertThat(Reading.of(folder.resolve("download"), Reading.gzip(Files.readAllBytes(sample(name))))
                        .rows())
                .isEqualTo(ROWS);
    }

    @ParameterizedTest
    @CsvSource({"snappy.parquet, Parquet", "plain.npz, zip", "chunked.h5, HDF5"})
    void fileThatIsCutShortIsRefused(String name, String kind) throws IOException {
        byte[] bytes = Files.readAllBytes(sample(name));
        assertThat(Reading.refusal(folder.resolve(name), Arrays.copyOf(bytes, bytes.length / 2)))
                .contains(name, kind);
    }

    @Test
    void parquetTypesKeepTheirValues() throws IOException {
        assertThat(Reading.read(sample("types.parquet")).rows())
                .containsExactly(("18446744073709551615 [200.0, 1.0] {'price':null,'ratio':0.1,'exact':12.50,"
                                + "'at':'2024-05-01T09:30:00Z','local':'2024-05-01T09:30:00','day':'2024-05-01',"
                                + "'tags':['art',null],'meta':{'new':true,'sizes':[0.1]},'counts':{'x':1},'json':{'a': 1},"
                                + "'kind':'film','none':null}")
                        .replace('\'', '"'));
    }

    @Test
    void partsAreReadInTheOrderOfTheirNumbersWithTheColumnsOfTheirFolders() throws IOException {
        assertThat(Reading.read(sample("parts")).rows())
                .containsExactly(
                        "0 [1.0, 0.0, 0.5] {\"shard\":2}",
                        "1 [0.0, 1.0, 0.5] {\"shard\":10}",
                        "2 [0.5, 0.5, 1.0] {\"shard\":11}");
        assertThat(Reading.refusalOf(folder)).contains("no Parquet file");
    }

    @ParameterizedTest
    @ValueSource(strings = {"keyed.npz", "keyed.h5"})
    void arrayForEachVectorIsNamedByItsId(String name) throws IOException {
        assertThat(Reading.read(sample(name)).rows())
                .containsExactlyInAnyOrder("a [1.0, 0.0, 0.5]", "bé [0.0, 1.0, 0.5]", "c [0.5, 0.5, 1.0]");
    }

    @Test
    void idsMayBeInAnotherGroupAndBooleansStayBooleans() throws IOException {
        assertThat(Reading.read(sample("groups.h5"), "--id-column=meta/ids").rows())
                .startsWith("a [1.0, 0.0, 0.5] {\"new\":true}", "bé [0.0, 1.0, 0.5] {\"new\":false}");
    }

    @Test
    void holeInAVectorIsNamedByItsRow() {
        assertThat(Reading.refusalOf(sample("holes.parquet"))).contains("row 1", "component 0");
    }

    @Test
    void parquetCanBeASideFile() throws IOException {
        assertThat(Reading.read(sample("two.npz"), "--vector-column=left", "--side-file=" + sample("side.parquet"))
                        .rows())
                .isEqualTo(ROWS);
    }

    @Test
    void benchmarkGivesItsTrainingVectorsAndItsMetric() throws IOException {
        Path file = sample("benchmark.hdf5");
        assertThat(Reading.read(file).rows())
                .containsExactly("0 [1.0, 0.0, 0.5]", "1 [0.0, 1.0, 0.5]", "2 [0.5, 0.5, 1.0]");
        assertThat(Reading.read(file, "--vector-column=test").rows()).containsExactly("0 [2.0, 0.0, 1.0]");
        try (RowSource source = Sources.open(file.toString(), new ReadOptions(), new Notes(_ -> {}))) {
            assertThat(source.settings()
                            .orElseThrow()
                            .toRequest()
                            .path("metric")
                            .asText())
                    .isEqualTo("l2");
        }
    }

    @Test
    void arraysThatCannotBeChosenOrReadAreRefusedWithTheFlagToGive() throws IOException {
        assertThat(Reading.refusalOf(sample("two.npz"))).contains("--vector-column", "\"left\" (3, 3)");
        assertThat(Reading.refusalOf(sample("pickled.npz"))).contains("texts", "--attribute-columns");
        assertThat(Reading.read(sample("pickled.npz"), "--attribute-columns=").rows())
                .hasSize(3);
    }

    @Test
    void exportToParquetKeepsAnyBytesTheExpiryAndTheSettings() throws IOException {
        List<Row> rows = List.of(
                new Row(
                        Bytes.utf8("a"),
                        Vector.of(1, -0.1f),
                        Bytes.utf8("{ \"n\": NaN }"),
                        OptionalLong.of(4_000_000_000_000L),
                        0),
                new Row(Bytes.wrap(new byte[] {-1, 0}), Vector.of(2, 3), Bytes.wrap(new byte[] {-2}), 1),
                new Row(Bytes.EMPTY, Vector.of(0, 0), Bytes.EMPTY, 2));
        CarriedSettings settings = CarriedSettings.ofDimensions(2).withMetric("ip");
        var notes = new Notes(_ -> {});
        for (List<Row> written : List.of(rows, List.<Row>of())) {
            String file = folder.resolve(written.size() + ".parquet").toString();
            try (var destination = new Destination(file, new WriteOptions(), notes)) {
                destination.start(settings);
                for (Row row : written) {
                    destination.write(row);
                }
                destination.finish();
            }
            try (RowSource source = Sources.open(file, new ReadOptions(), notes)) {
                for (Row row : written) {
                    assertThat(source.next()).isEqualTo(row);
                }
                assertThat(source.next()).isNull();
                assertThat(source.settings().orElseThrow().toJson()).isEqualTo(settings.toJson());
            }
        }
    }
}
