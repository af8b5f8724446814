package dunlin.diskann.index.text;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dunlin.diskann.Bytes;
import dunlin.diskann.Change;
import dunlin.diskann.IndexSettings;
import dunlin.diskann.Revision;
import dunlin.diskann.TextSettings;
import dunlin.diskann.TextStatistics;
import dunlin.diskann.attributes.FieldPath;
import dunlin.diskann.element.ElementStore;
import dunlin.diskann.element.Elements;
import dunlin.diskann.element.Epochs;
import dunlin.diskann.filter.column.AttributeSource;
import dunlin.diskann.index.KeywordIndex;
import dunlin.diskann.memory.Bits;
import dunlin.diskann.memory.Growth;
import dunlin.diskann.memory.Memory;
import dunlin.diskann.memory.Meter;
import dunlin.diskann.memory.Namespace;
import dunlin.diskann.memory.Storage;
import dunlin.diskann.search.KeywordQuery;
import dunlin.diskann.search.TopHits;
import dunlin.diskann.text.TextAnalyzer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentNavigableMap;
import java.util.concurrent.ConcurrentSkipListMap;
import org.jspecify.annotations.Nullable;

/** Keeps the postings of a set's texts in step with its elements. It does all its work in the write, so nothing is ever pending. */
public final class TextIndex implements KeywordIndex {
    public static final Kind<KeywordIndex> KIND = new Kind<>(
            Set.of(Namespace.TEXT),
            (settings, storage, store, epochs, _) -> new TextIndex(settings, storage, store, epochs));

    private final TextSettings settings;
    private final Epochs epochs;
    private final TextStore store;

    /** By the stamp from which each holds, as far back as a reader may be. */
    private final ConcurrentNavigableMap<Long, TextView> views = new ConcurrentSkipListMap<>();

    /** The texts that room is reserved for, by the attributes of their changes. */
    private IdentityHashMap<Bytes, TextBatch.Analyzed> reserved = new IdentityHashMap<>(0);

    private int unapplied;

    private TextIndex(IndexSettings all, Storage storage, ElementStore elements, Epochs epochs) {
        this.settings = requireNonNull(all.text());
        this.epochs = epochs;
        store = new TextStore(storage.region(Namespace.TEXT));
        views.put(elements.view().stamp(), store.view());
    }

    @Override
    public TextAnalyzer analyzer() {
        return TextAnalyzer.of(settings.language());
    }

    @Override
    public void reserve(List<Change> changes, int ordinals, Growth growth) {
        TextBatch batch = new TextBatch(settings);
        reserved = new IdentityHashMap<>(changes.size());
        for (Change change : changes) {
            switch (change) {
                case Change.Put(var _, var _, Revision revision) ->
                    reserved.put(revision.attributes(), batch.analyze(revision.attributes()));
                case Change.Revise(var _, Revision revision) ->
                    reserved.put(revision.attributes(), batch.analyze(revision.attributes()));
                case Change.Remove _ -> {}
            }
        }
        unapplied = batch.texts();
        try {
            store.compactIfDue(growth);
            if (!batch.terms.isEmpty()) {
                store.reserve(batch, ordinals, growth);
            }
        } finally {
            views.put(views.lastKey(), store.view());
        }
    }

    @Override
    public void add(int ordinal, Change.Put put) {
        store.add(ordinal, take(put.revision().attributes()));
    }

    @Override
    public void revise(int ordinal, Bytes attributes, Elements elements) {
        TextBatch.Analyzed text = take(attributes);
        if (!TextBatch.strings(settings, attributes)
                .equals(TextBatch.strings(settings, elements.attributes(ordinal)))) {
            remove(ordinal, elements);
            store.add(ordinal, text);
        }
    }

    /** Analyzing the old text again saves storing the terms of each. */
    @Override
    public void remove(int ordinal, Elements elements) {
        if (store.has(ordinal)) {
            store.remove(ordinal, new TextBatch(settings).analyze(elements.attributes(ordinal)));
        }
    }

    @Override
    public void changed(int[] added, Elements elements) {
        views.put(elements.stamp(), store.view());
    }

    @Override
    public void tidy() {
        views.headMap(requireNonNull(views.floorKey(epochs.oldestStamp()))).clear();
    }

    @Override
    public void save() {
        store.save();
    }

    @Override
    public TextStatistics statistics(KeywordQuery query, Elements elements) {
        TextView view = viewOf(elements);
        List<Long> frequencies = new ArrayList<>(query.terms().size());
        for (String term : query.terms()) {
            long record = view.terms().find(term.getBytes(UTF_8));
            frequencies.add(record == TermTable.NONE ? 0L : Memory.getInt(record + Postings.LIVE));
        }
        return new TextStatistics(view.liveTexts(), view.words(), frequencies);
    }

    @Override
    public void find(KeywordQuery query, TextStatistics statistics, Elements elements, long[] wanted, TopHits top) {
        new Bm25Search(viewOf(elements), query, statistics).run(elements, wanted, top);
    }

    @Override
    public long @Nullable [] mayHaveAll(FieldPath field, List<String> terms, AttributeSource source) {
        if (terms.isEmpty() || !settings.fields().contains(field)) {
            return null;
        }
        TextView view = viewOf(source);
        long[] ordinals = new long[Bits.wordsFor(source.ordinals())];
        List<PostingCursor> cursors = new ArrayList<>();
        for (String term : Set.copyOf(terms)) {
            long record = view.terms().find(term.getBytes(UTF_8));
            if (record == TermTable.NONE) {
                return ordinals;
            }
            cursors.add(new PostingCursor(record));
        }
        cursors.sort(Comparator.comparingInt(cursor -> cursor.count));
        PostingCursor rarest = cursors.getFirst();
        Meter.current().work((long) rarest.count * cursors.size());
        for (; rarest.text <= view.lastText(); rarest.next()) {
            if (view.isLive(rarest.text) && allHave(cursors, rarest.text)) {
                Bits.add(ordinals, view.ordinal(rarest.text));
            }
        }
        return ordinals;
    }

    private static boolean allHave(List<PostingCursor> cursors, int text) {
        for (PostingCursor cursor : cursors) {
            cursor.advance(text);
            if (cursor.text != text) {
                return false;
            }
        }
        return true;
    }

    private TextView viewOf(AttributeSource moment) {
        return requireNonNull(views.floorEntry(moment.stamp())).getValue();
    }

    /** Lets go of the batch with its last text, so that an idle set holds none on the heap. */
    private TextBatch.Analyzed take(Bytes attributes) {
        TextBatch.Analyzed text = requireNonNull(reserved.get(attributes));
        if (--unapplied == 0) {
            reserved = new IdentityHashMap<>(0);
        }
        return text;
    }
}
