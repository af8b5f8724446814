package dunlin.bench.engine;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.apache.lucene.codecs.KnnVectorsFormat;
import org.apache.lucene.codecs.lucene104.Lucene104Codec;
import org.apache.lucene.codecs.lucene104.Lucene104HnswScalarQuantizedVectorsFormat;
import org.apache.lucene.document.KnnFloatVectorField;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.FloatVectorValues;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.LogDocMergePolicy;
import org.apache.lucene.index.VectorSimilarityFunction;
import org.apache.lucene.search.AcceptDocs;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.MMapDirectory;
import org.apache.lucene.util.IOUtils;
import org.apache.lucene.util.quantization.QuantizedByteVectorValues.ScalarEncoding;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Mode;

/**
 * Lucene's quantized HNSW as one mapped segment, searched through its reader with no query machinery. The best few are
 * reranked on full vectors. One segment takes one thread to build, and spares a merge.
 */
final class LuceneEngine implements Engine {
    private static final String FIELD = "vector";
    private static final int M = 16;
    private static final int BUILD_EFFORT = 200;

    /** Just under the most that one segment can buffer. */
    private static final int BUFFER_MB = 2047;

    private final List<float[]> base;
    private final List<float[]> queries;
    private final Directory directory;
    private final int bits;
    private @Nullable DirectoryReader reader;

    /** Takes the bits of a component: 4, 7 or 8. */
    LuceneEngine(List<float[]> base, List<float[]> queries, Path folder, int bits) throws IOException {
        this.base = base;
        this.queries = queries;
        this.bits = bits;
        directory = new MMapDirectory(folder);
    }

    @Override
    public double build() throws IOException {
        IOUtils.close(reader);
        long start = System.nanoTime();
        var config = new IndexWriterConfig()
                .setOpenMode(IndexWriterConfig.OpenMode.CREATE)
                .setUseCompoundFile(false)
                .setRAMBufferSizeMB(BUFFER_MB)
                .setMergePolicy(new LogDocMergePolicy())
                .setCodec(new Lucene104Codec() {
                    @Override
                    public KnnVectorsFormat getKnnVectorsFormatForField(String field) {
                        return new Lucene104HnswScalarQuantizedVectorsFormat(
                                ScalarEncoding.fromNumBits(bits), M, BUILD_EFFORT);
                    }
                });
        // That merge policy keeps the order, so a document's number is its row.
        try (var writer = new IndexWriter(directory, config)) {
            for (float[] row : base) {
                writer.addDocument(List.of(new KnnFloatVectorField(FIELD, row, VectorSimilarityFunction.DOT_PRODUCT)));
            }
            writer.forceMerge(1);
        }
        reader = DirectoryReader.open(directory);
        return Timing.secondsSince(start);
    }

    @Override
    public List<Mode> modes() {
        return List.of(new Mode("Lucene " + bits + "-bit", this::search));
    }

    @Override
    public void close() throws IOException {
        IOUtils.close(reader, directory);
    }

    private Answers search(int effort) throws IOException {
        LeafReader segment = requireNonNull(reader).leaves().getFirst().reader();
        FloatVectorValues vectors = segment.getFloatVectorValues(FIELD);
        return Timing.of(
                queries.size(),
                query -> nearest(segment, vectors, queries.get(query), effort),
                found -> Arrays.stream(found)
                        .limit(COUNT)
                        .mapToInt(hit -> hit.doc)
                        .toArray());
    }

    private ScoreDoc[] nearest(LeafReader segment, FloatVectorValues vectors, float[] query, int effort)
            throws IOException {
        AcceptDocs all = AcceptDocs.fromLiveDocs(null, segment.maxDoc());
        ScoreDoc[] found = segment.searchNearestVectors(FIELD, query, effort, all, Integer.MAX_VALUE).scoreDocs;
        // Coarser codes need a longer list for the true ten to be on it.
        ScoreDoc[] best = Arrays.copyOf(found, Math.min(found.length, bits > 4 ? 2 * COUNT : 4 * COUNT));
        for (ScoreDoc hit : best) {
            hit.score = VectorSimilarityFunction.DOT_PRODUCT.compare(query, vectors.vectorValue(hit.doc));
        }
        Arrays.sort(best, (a, b) -> Float.compare(b.score, a.score));
        return best;
    }
}
