package dunlin.wire;

import dunlin.diskann.Bytes;
import dunlin.diskann.SearchOptions;
import dunlin.diskann.TextStatistics;
import dunlin.diskann.Vector;
import dunlin.diskann.filter.Filter;
import dunlin.diskann.filter.Grouping;
import dunlin.service.Fusion;
import dunlin.service.Read;
import dunlin.wire.proto.Wire;
import java.util.Optional;
import java.util.OptionalDouble;

/** Searches as they travel to a set's node. */
final class Searches {
    private Searches() {}

    static Wire.Search.Builder encode(Read.Target target, SearchOptions options) {
        Wire.Search.Builder out = Wire.Search.newBuilder()
                .setCount(options.count())
                .setEffort(options.effort())
                .setFilterEffort(options.filterEffort())
                .setMinScore(options.minScore())
                .setExact(options.exact())
                .setDetail(Values.encode(options.detail()));
        Values.encode(options.filter()).ifPresent(out::setFilter);
        Grouping grouping = options.grouping();
        if (grouping != null) {
            out.setGroupBy(Values.encode(grouping.field().text())).setGroupLimit(grouping.limit());
        }
        return add(out, target);
    }

    static Read.Search decode(Wire.Search in) {
        Filter groupBy = Values.filter(in.hasGroupBy(), in.getGroupBy());
        return new Read.Search(
                target(in),
                new SearchOptions(
                        in.getCount(),
                        in.getEffort(),
                        Values.filter(in.hasFilter(), in.getFilter()),
                        in.getFilterEffort(),
                        in.getMinScore(),
                        in.getExact(),
                        Values.detail(in.getDetail()),
                        groupBy == null ? null : new Grouping(groupBy, in.getGroupLimit())));
    }

    static Wire.Statistics.Builder encode(TextStatistics statistics) {
        return Wire.Statistics.newBuilder()
                .setTexts(statistics.texts())
                .setWords(statistics.words())
                .addAllFrequencies(statistics.frequencies());
    }

    static TextStatistics decode(Wire.Statistics in) {
        return new TextStatistics(in.getTexts(), in.getWords(), in.getFrequenciesList());
    }

    private static Wire.Search.Builder add(Wire.Search.Builder out, Read.Target target) {
        return switch (target) {
            case Read.ByVector(Vector vector) -> out.setVector(Values.encode(vector));
            case Read.ByStored(Vector vector) -> out.setStored(Values.encode(vector));
            case Read.ByElement(Bytes name) -> out.setElement(Values.encode(name));
            case Read.ByText text -> {
                Optional.ofNullable(text.statistics()).map(Searches::encode).ifPresent(out::setStatistics);
                yield out.setText(text.text());
            }
            case Read.Hybrid(Read.Target vector, Read.ByText text, Fusion fusion) -> {
                var message = out.getFusionBuilder()
                        .setCandidates(fusion.candidates())
                        .setMinSimilarity(fusion.minSimilarity());
                fusion.textWeight().ifPresent(message::setTextWeight);
                yield add(add(out, vector), text);
            }
        };
    }

    private static Read.Target target(Wire.Search in) {
        Read.Target vector = switch (in.getTargetCase()) {
            case VECTOR -> new Read.ByVector(Values.vector(in.getVector()));
            case STORED -> new Read.ByStored(Values.vector(in.getStored()));
            case ELEMENT, TARGET_NOT_SET -> new Read.ByElement(Values.bytes(in.getElement()));
        };
        if (!in.hasText()) {
            return vector;
        }
        var text = new Read.ByText(in.getText(), in.hasStatistics() ? decode(in.getStatistics()) : null);
        return in.hasFusion() ? new Read.Hybrid(vector, text, decode(in.getFusion())) : text;
    }

    private static Fusion decode(Wire.Fusion in) {
        OptionalDouble weight = in.hasTextWeight() ? OptionalDouble.of(in.getTextWeight()) : OptionalDouble.empty();
        return new Fusion(in.getCandidates(), weight, in.getMinSimilarity());
    }
}
