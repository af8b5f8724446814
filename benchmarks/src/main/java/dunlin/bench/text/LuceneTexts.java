package dunlin.bench.text;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.analysis.Analyzer;
import org.apache.lucene.analysis.TokenStream;
import org.apache.lucene.analysis.standard.StandardAnalyzer;
import org.apache.lucene.analysis.tokenattributes.CharTermAttribute;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.FieldType;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexOptions;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.LogByteSizeMergePolicy;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.BooleanClause;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.search.TermQuery;
import org.apache.lucene.search.TopScoreDocCollectorManager;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.MMapDirectory;
import org.apache.lucene.util.SmallFloat;

/** Lucene at its fastest for BM25: one segment, no positions, no stored fields, and no count of all the hits. */
final class LuceneTexts implements AutoCloseable {
    private static final String FIELD = "text";

    private final Analyzer analyzer = new StandardAnalyzer();
    private final Directory directory;
    private final DirectoryReader reader;
    private final IndexSearcher searcher;

    /** A document's number is that of its text. */
    LuceneTexts(List<String> texts, Path folder) throws IOException {
        directory = new MMapDirectory(folder);
        FieldType type = new FieldType();
        type.setIndexOptions(IndexOptions.DOCS_AND_FREQS);
        // This policy merges only neighbours, which keeps the numbers.
        var config = new IndexWriterConfig(analyzer).setMergePolicy(new LogByteSizeMergePolicy());
        try (IndexWriter writer = new IndexWriter(directory, config)) {
            for (String text : texts) {
                writer.addDocument(List.of(new Field(FIELD, text, type)));
            }
            writer.forceMerge(1);
        }
        reader = DirectoryReader.open(directory);
        searcher = new IndexSearcher(reader);
    }

    List<ScoreDoc> search(String text, int count) throws IOException {
        var query = new BooleanQuery.Builder();
        for (String word : words(text)) {
            query.add(new TermQuery(new Term(FIELD, word)), BooleanClause.Occur.SHOULD);
        }
        return List.of(searcher.search(query.build(), new TopScoreDocCollectorManager(count, count)).scoreDocs);
    }

    /** Whether Lucene, which keeps a length in one byte, takes the text for shorter than it is. */
    boolean roundsLengthOf(String text) throws IOException {
        int length = words(text).size();
        return SmallFloat.byte4ToInt(SmallFloat.intToByte4(length)) != length;
    }

    long bytes() throws IOException {
        long bytes = 0;
        for (String file : directory.listAll()) {
            bytes += directory.fileLength(file);
        }
        return bytes;
    }

    @Override
    public void close() throws IOException {
        try (analyzer;
                directory) {
            reader.close();
        }
    }

    private List<String> words(String text) throws IOException {
        List<String> words = new ArrayList<>();
        try (TokenStream stream = analyzer.tokenStream(FIELD, text)) {
            CharTermAttribute term = stream.addAttribute(CharTermAttribute.class);
            stream.reset();
            while (stream.incrementToken()) {
                words.add(term.toString());
            }
            stream.end();
        }
        return words;
    }
}
