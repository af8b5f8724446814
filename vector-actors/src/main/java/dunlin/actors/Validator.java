package dunlin.actors;

import static dunlin.actors.call.Refusals.invalid;

import dunlin.actors.call.Refusals;
import dunlin.diskann.Bytes;
import dunlin.diskann.Change;
import dunlin.diskann.IndexSettings;
import dunlin.diskann.Quantization;
import dunlin.diskann.TextSettings;
import dunlin.diskann.Vector;
import dunlin.diskann.filter.AttributeJson;
import dunlin.persistence.Partitioning;
import dunlin.persistence.SetKey;
import dunlin.persistence.SetSettings;
import dunlin.service.Lifetime;
import dunlin.service.Limits;
import dunlin.service.Operation;
import dunlin.service.Read;
import dunlin.service.Refusal;
import dunlin.service.SetOptions;
import dunlin.service.WideSearch;
import dunlin.service.Write;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;

/** Refuses the operations that are wrong or too large whatever their set holds, on the caller's thread. */
public record Validator(Limits limits) {
    public void check(SetKey key, Operation<?> operation) {
        atMost("set", "a key's length", key.name().length(), limits.keyBytes());
        switch (operation) {
            case Write.Create create -> {
                checkDimensions("dimensions", create.dimensions());
                check(create.options(), create.dimensions());
                atMost("replicas", "the number of replicas", create.replicas().orElse(0), SetSettings.MAX_REPLICAS);
                check(create.lifetime());
            }
            case Write.Expire expire -> check(expire.lifetime());
            case Write.Configure configure -> {
                atMost(
                        "replicas",
                        "the number of replicas",
                        configure.replicas().orElse(0),
                        SetSettings.MAX_REPLICAS);
                checkHistory(configure.historySeconds().orElse(0));
                check(configure.lifetime());
            }
            case Write.Put put -> check(put);
            case Write.Replace replace -> check(replace.put());
            case Write.Merge merge -> {
                checkAttributes("merge", merge.patch());
                check(merge.lifetime());
            }
            case Write.SetAttributes set -> {
                checkAttributes(Objects.requireNonNullElse(set.attributes(), Bytes.EMPTY));
                check(set.lifetime());
            }
            case Write.Stage stage -> check(stage.settings());
            case Write.Fill fill -> fill.elements().forEach(this::check);
            case Read.Search search -> check(search);
            case Read.Candidates both -> check(new Read.Search(both.target(), both.options()));
            case Read.Statistics statistics -> checkQuery(statistics.text());
            case Read.Sample sample ->
                atMost("count", "the count", sample.repeats() ? sample.count() : 0, limits.count());
            case Write.Drop _, Write.Remove _, Write.Adopt _, Write.Replay _, Write.Upkeep<?> _ -> {}
            case Read.Deadline _,
                    Read.Exists _,
                    Read.Describe _,
                    Read.Get _,
                    Read.Links _,
                    Read.Layers _,
                    Read.Range _ -> {}
            case Read.Count _, Read.Facets _, Read.Upkeep<?> _ -> {}
        }
    }

    void check(WideSearch wide) {
        each(wide.sets(), set -> atMost("sets", "a key's length", set.name().length(), limits.keyBytes()));
        each(wide.searches(), this::check);
    }

    private static <T> void each(List<T> items, Consumer<T> check) {
        for (int i = 0; i < items.size(); i++) {
            try {
                check.accept(items.get(i));
            } catch (Refusal refusal) {
                throw refusal.at(i);
            }
        }
    }

    private void check(Write.Put put) {
        each(put.elements(), element -> {
            atMost("id", "an element name's length", element.name().length(), limits.nameBytes());
            check(element.vector());
            check(element.lifetime());
            checkAttributes(Objects.requireNonNullElse(element.attributes(), Bytes.EMPTY));
        });
        if (!put.elements().isEmpty()) {
            check(put.options(), put.elements().getFirst().vector().dimensions());
        }
    }

    /** Settings from a backup get no defaults, so each must be one that a set could have been created with. */
    private void check(SetSettings settings) {
        IndexSettings index = settings.index();
        checkDimensions("dimensions", index.dimensions());
        checkDimensions("dimensions", settings.acceptedDimensions());
        if (index.m() < 1 || index.buildEffort() < 1 || settings.replicas() < 0) {
            throw invalid("body", "M and EF must be above 0, and the number of replicas not below");
        }
        atMost("replicas", "the number of replicas", settings.replicas(), SetSettings.MAX_REPLICAS);
        check(Lifetime.until(settings.expiresAt()));
        checkHistory(settings.historySeconds());
        if (settings.isSealed() || settings.aliasOf() != null) {
            throw invalid("body", "these are not the settings of a set");
        }
        // The default holds under any limit.
        int effort = index.buildEffort() == IndexSettings.DEFAULT_BUILD_EFFORT ? 0 : index.buildEffort();
        int reduce = settings.isProjected() ? index.dimensions() : 0;
        int count = settings.partitioning().count();
        var options = new SetOptions(
                index.metric(), index.quantization(), index.kind(), index.m(), effort, reduce, count, index.text());
        check(options, settings.acceptedDimensions());
    }

    private void check(Change.Put element) {
        atMost("id", "an element name's length", element.name().length(), limits.nameBytes());
        check(element.vector());
        checkAttributes(element.revision().attributes());
        check(Lifetime.until(element.revision().expiresAt()));
        if (element.revision().version() < 1 || element.revision().version() > Long.MAX_VALUE / 2) {
            throw invalid("body", "an element's version is out of range");
        }
    }

    private void check(Read.Search search) {
        if (search.byVector().orElse(null) instanceof Read.ByVector(Vector vector)) {
            check(vector);
        }
        search.byText().ifPresent(text -> checkQuery(text.text()));
        if (search.target() instanceof Read.Hybrid hybrid) {
            atMost("candidates", "the number of candidates", hybrid.fusion().candidates(), limits.count());
        }
        atMost("count", "COUNT", search.options().count(), limits.count());
        atMost("ef", "EF", search.options().effort(), limits.effort());
        atMost("filterEf", "FILTER-EF", search.options().filterEffort(), limits.effort());
    }

    private static void checkHistory(long seconds) {
        if (seconds < 0 || seconds > SetSettings.MAX_HISTORY_SECONDS) {
            throw invalid("historySeconds", "must be from 0 to " + SetSettings.MAX_HISTORY_SECONDS);
        }
    }

    private static void checkQuery(String text) {
        atMost("text", "the query's length", text.length(), Read.ByText.MAX_LENGTH);
    }

    private void check(SetOptions options, int dimensions) {
        TextSettings text = options.text();
        if (text != null) {
            atMost("text.fields", "the number of text fields", text.fields().size(), TextSettings.MAX_FIELDS);
            if (text.fields().isEmpty()
                    || Set.copyOf(text.fields()).size() < text.fields().size()) {
                throw invalid("text.fields", "must name at least one field, and none twice");
            }
            int length = text.fields().stream()
                    .flatMap(field -> field.names().stream())
                    .mapToInt(name -> name.length() + 1)
                    .sum();
            atMost("text.fields", "the length of the text fields' names", length, TextSettings.MAX_NAME_LENGTHS);
        }
        if (options.m() != 0 && (options.m() < IndexSettings.MIN_M || options.m() > IndexSettings.MAX_M)) {
            throw invalid("m", "invalid M: it must be from " + IndexSettings.MIN_M + " to " + IndexSettings.MAX_M);
        }
        atMost("ef", "EF", options.buildEffort(), limits.effort());
        if (options.partitions() < 0 || options.partitions() > Partitioning.MAX_COUNT) {
            throw invalid("partitions", "the number of partitions must be from 1 to " + Partitioning.MAX_COUNT);
        }
        if (options.reduce() < 0 || options.reduce() > dimensions) {
            throw invalid("reduce", "invalid vector specification: REDUCE cannot exceed the vector's dimensions");
        }
        if (options.reduce() != 0 && options.quantization() == Quantization.XPREQ8) {
            throw invalid("reduce", "invalid vector specification: XPREQ8 cannot be used with REDUCE");
        }
    }

    private void check(Vector vector) {
        checkDimensions("vector", vector.dimensions());
        if (!vector.isFinite()) {
            throw invalid("vector", "invalid vector specification: a component is NaN or infinite");
        }
    }

    private static void check(Lifetime lifetime) {
        if (lifetime.millis() < 0 || lifetime.millis() > Lifetime.LATEST) {
            throw invalid("ttlSeconds", "invalid expire time: it is negative, or after the year 9999");
        }
    }

    private void checkDimensions(String field, int dimensions) {
        if (dimensions < 1) {
            throw invalid(field, "invalid vector specification: a vector needs at least one dimension");
        }
        atMost(field, "the number of dimensions", dimensions, limits.dimensions());
    }

    private void checkAttributes(Bytes attributes) {
        checkAttributes("attributes", attributes);
    }

    private void checkAttributes(String field, Bytes attributes) {
        atMost(field, "the attributes' length", attributes.length(), limits.attributeBytes());
        if (AttributeJson.nestsDeeperThan(attributes, limits.jsonDepth())) {
            throw Refusals.tooLarge(field, "the attributes nest deeper than the limit of " + limits.jsonDepth());
        }
    }

    private static void atMost(String field, String what, int value, int limit) {
        if (value > limit) {
            throw Refusals.tooLarge(field, what + " is " + value + ", over the limit of " + limit);
        }
    }
}
