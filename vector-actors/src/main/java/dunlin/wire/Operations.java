package dunlin.wire;

import static dunlin.wire.Values.bytes;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import dunlin.diskann.Bytes;
import dunlin.diskann.IndexKind;
import dunlin.diskann.Metric;
import dunlin.diskann.NameRange;
import dunlin.diskann.Quantization;
import dunlin.diskann.TextSettings;
import dunlin.diskann.Vector;
import dunlin.diskann.attributes.FieldPath;
import dunlin.diskann.filter.Filter;
import dunlin.persistence.format.Event;
import dunlin.persistence.format.Parts;
import dunlin.persistence.format.SettingsFormat;
import dunlin.persistence.proto.Proto;
import dunlin.service.Lifetime;
import dunlin.service.Operation;
import dunlin.service.Read;
import dunlin.service.Refusal;
import dunlin.service.SetOptions;
import dunlin.service.Write;
import dunlin.wire.proto.Wire;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Operations as they travel to a set's node. The node that took one from a client has checked it against its limits. */
public final class Operations {
    private static final String UNKNOWN_KIND = "the set's node runs an older version, which lacks this operation";

    private Operations() {}

    /** Encodes an operation together with the filter of the only elements that exist for its client, if there is one. */
    public static Wire.Operation encode(Operation<?> operation, @Nullable Filter within) {
        Wire.Operation.Builder out = Wire.Operation.newBuilder();
        Values.encode(within).ifPresent(out::setWithin);
        switch (operation) {
            case Write.Create create -> {
                var message = out.getCreateBuilder()
                        .setDimensions(create.dimensions())
                        .setOptions(encode(create.options()))
                        .setLifetime(encode(create.lifetime()));
                create.replicas().ifPresent(message::setReplicas);
            }
            case Write.Drop _ -> out.setDrop(Values.NONE);
            case Write.Put put -> out.setPut(encode(put));
            case Write.Remove remove -> out.setRemove(encode(remove));
            case Write.Replace replace ->
                out.getReplaceBuilder()
                        .setFilter(Values.encode(replace.filter().text()))
                        .setPut(encode(replace.put()));
            case Write.Merge merge ->
                out.getMergeBuilder()
                        .setWhich(encode(new Write.Remove(merge.names(), merge.ifVersion(), merge.filter())))
                        .setPatch(Values.encode(merge.patch()))
                        .setLifetime(encode(merge.lifetime()));
            case Write.SetAttributes set ->
                out.setSetAttributes(encode(set.name(), set.attributes(), set.ifVersion(), set.lifetime()));
            case Write.Expire expire -> {
                var message = out.getExpireBuilder().setLifetime(encode(expire.lifetime()));
                expire.conditions().forEach(condition -> message.addConditions(condition.name()));
            }
            case Write.Reap _ -> out.setReap(Values.NONE);
            case Write.Inherit inherit -> out.setInherit(Values.encode(Parts.ofSettings(inherit.settings())));
            case Write.DropEmpty drop ->
                out.getDropEmptyBuilder().setFamily(drop.family()).setSeq(drop.sequence());
            case Write.Stage stage -> out.setStage(Values.encode(Parts.ofSettings(stage.settings())));
            case Write.Fill fill -> out.setFill(Values.encode(Parts.ofElements(fill.elements())));
            case Write.Adopt adopt ->
                out.setAdopt(Wire.Adopt.newBuilder()
                        .setRestore(adopt.restore())
                        .setSeq(adopt.sequence())
                        .setReplace(adopt.replace()));
            case Write.Configure configure -> {
                var message = out.getConfigureBuilder().setLifetime(encode(configure.lifetime()));
                configure.replicas().ifPresent(message::setReplicas);
                configure.historySeconds().ifPresent(message::setHistorySeconds);
            }
            case Write.Replay replay ->
                out.setReplay(Values.encode(Bytes.wrap(new Event(null, replay.changes()).encode())));
            case Write.Require _ -> out.setRequire(Values.NONE);
            case Write.Seal seal -> out.setSeal(seal.on());
            case Write.Alias alias -> out.setAlias(Values.encodeName(alias.set()));
            case Write.Switch write -> out.setSwitchTo(Switches.encode(write));
            case Read.Inspect _ -> out.setInspect(Values.NONE);
            case Read.Scan scan -> out.setScan(Values.encodeName(scan.after()));
            case Read.Exists _ -> out.setExists(Values.NONE);
            case Read.Deadline _ -> out.setDeadline(Values.NONE);
            case Read.Describe _ -> out.setDescribe(Values.NONE);
            case Read.Get get ->
                out.getGetBuilder().setName(Values.encode(get.name())).setDetail(Values.encode(get.detail()));
            case Read.Search search -> out.setSearch(Searches.encode(search.target(), search.options()));
            case Read.Candidates both -> out.setCandidates(Searches.encode(both.target(), both.options()));
            case Read.Statistics statistics -> out.setStatistics(statistics.text());
            case Read.Count count -> Values.encode(count.filter()).ifPresent(out.getCountBuilder()::setFilter);
            case Read.Facets facets -> {
                var message = out.getFacetsBuilder()
                        .addAllField(facets.field().names())
                        .setLimit(facets.limit());
                Values.encode(facets.filter()).ifPresent(message::setFilter);
            }
            case Read.Links links -> out.setLinks(Values.encode(links.name()));
            case Read.Layers layers ->
                out.setLinks(Values.encode(layers.name())).setAllLayers(true);
            case Read.Sample sample ->
                out.setSample(Wire.Sample.newBuilder().setCount(sample.count()).setRepeats(sample.repeats()));
            case Read.Range range -> out.setRange(encode(range));
        }
        return out.build();
    }

    /** Throws a {@link Refusal} for a kind that only a newer version knows. */
    public static Operation<?> decode(Wire.Operation in) {
        return switch (in.getKindCase()) {
            case CREATE -> decode(in.getCreate());
            case DROP -> new Write.Drop();
            case PUT -> decode(in.getPut());
            case REMOVE -> decode(in.getRemove());
            case REPLACE ->
                new Write.Replace(
                        Filter.decode(bytes(in.getReplace().getFilter())),
                        decode(in.getReplace().getPut()));
            case MERGE -> decode(in.getMerge());
            case SET_ATTRIBUTES -> {
                Write.NewElement set = decode(in.getSetAttributes());
                yield new Write.SetAttributes(set.name(), set.attributes(), set.ifVersion(), set.lifetime());
            }
            case EXPIRE -> decode(in.getExpire());
            case REAP -> new Write.Reap();
            case INHERIT -> new Write.Inherit(Parts.settings(bytes(in.getInherit())));
            case DROP_EMPTY ->
                new Write.DropEmpty(
                        in.getDropEmpty().getFamily(), in.getDropEmpty().getSeq());
            case DEADLINE -> new Read.Deadline();
            case STAGE -> new Write.Stage(Parts.settings(bytes(in.getStage())));
            case FILL -> new Write.Fill(Parts.elements(bytes(in.getFill())));
            case ADOPT -> {
                Wire.Adopt adopt = in.getAdopt();
                yield new Write.Adopt(adopt.getRestore(), adopt.getSeq(), adopt.getReplace());
            }
            case CONFIGURE -> decode(in.getConfigure());
            case REPLAY -> new Write.Replay(Event.decode(bytes(in.getReplay())).changes());
            case REQUIRE -> new Write.Require();
            case SEAL -> new Write.Seal(in.getSeal());
            case ALIAS -> new Write.Alias(Values.name(in.getAlias()));
            case SWITCH_TO -> Switches.decode(in.getSwitchTo());
            case INSPECT -> new Read.Inspect();
            case SCAN -> new Read.Scan(Values.name(in.getScan()));
            case EXISTS -> new Read.Exists();
            case DESCRIBE -> new Read.Describe();
            case GET ->
                new Read.Get(
                        bytes(in.getGet().getName()), Values.detail(in.getGet().getDetail()));
            case SEARCH -> Searches.decode(in.getSearch());
            case CANDIDATES -> {
                Read.Search search = Searches.decode(in.getCandidates());
                yield new Read.Candidates((Read.Hybrid) search.target(), search.options());
            }
            case STATISTICS -> new Read.Statistics(in.getStatistics());
            case COUNT ->
                new Read.Count(
                        Values.filter(in.getCount().hasFilter(), in.getCount().getFilter()));
            case FACETS -> decode(in.getFacets());
            case LINKS ->
                in.getAllLayers() ? new Read.Layers(bytes(in.getLinks())) : new Read.Links(bytes(in.getLinks()));
            case SAMPLE ->
                new Read.Sample(in.getSample().getCount(), in.getSample().getRepeats());
            case RANGE -> decode(in.getRange());
            case KIND_NOT_SET -> throw new Refusal(Refusal.Kind.UNAVAILABLE, null, UNKNOWN_KIND);
        };
    }

    private static Wire.Put.Builder encode(Write.Put put) {
        Wire.Put.Builder out =
                Wire.Put.newBuilder().setOptions(encode(put.options())).setKeepWhenEmpty(put.keepWhenEmpty());
        for (Write.NewElement each : put.elements()) {
            var element = encode(each.name(), each.attributes(), each.ifVersion(), each.lifetime());
            out.addElements(element.setVector(Values.encode(each.vector())));
        }
        return out;
    }

    private static Wire.Remove.Builder encode(Write.Remove remove) {
        Wire.Remove.Builder out = Wire.Remove.newBuilder();
        remove.names().forEach(name -> out.addNames(Values.encode(name)));
        remove.ifVersion().ifPresent(out::setIfVersion);
        Values.encode(remove.filter()).ifPresent(out::setFilter);
        return out;
    }

    private static Wire.NewElement.Builder encode(
            Bytes name, @Nullable Bytes attributes, OptionalLong ifVersion, Lifetime lifetime) {
        Wire.NewElement.Builder out = Wire.NewElement.newBuilder().setName(Values.encode(name));
        if (attributes != null) {
            out.setAttributes(Values.encode(attributes));
        }
        ifVersion.ifPresent(out::setIfVersion);
        return lifetime.equals(Lifetime.KEEP) ? out : out.setLifetime(encode(lifetime));
    }

    private static Wire.Lifetime.Builder encode(Lifetime lifetime) {
        return Wire.Lifetime.newBuilder().setKind(lifetime.kind().name()).setMillis(lifetime.millis());
    }

    private static Wire.Options.Builder encode(SetOptions options) {
        Wire.Options.Builder out = Wire.Options.newBuilder()
                .setMetric(name(options.metric()))
                .setQuantization(name(options.quantization()))
                .setIndex(name(options.index()))
                .setM(options.m())
                .setBuildEffort(options.buildEffort())
                .setReduce(options.reduce())
                .setPartitions(options.partitions());
        TextSettings text = options.text();
        return text == null ? out : out.setText(SettingsFormat.encode(text).toByteString());
    }

    private static Wire.Range.Builder encode(Read.Range read) {
        NameRange range = read.range();
        Wire.Range.Builder out =
                Wire.Range.newBuilder().setFromInclusive(range.fromInclusive()).setToInclusive(range.toInclusive());
        Optional.ofNullable(range.from()).map(Values::encode).ifPresent(out::setFrom);
        Optional.ofNullable(range.to()).map(Values::encode).ifPresent(out::setTo);
        Values.encode(read.filter()).ifPresent(out::setFilter);
        return out.setLimit(read.limit()).setDetail(Values.encode(read.detail()));
    }

    private static Write.Create decode(Wire.Create in) {
        OptionalInt replicas = in.hasReplicas() ? OptionalInt.of(in.getReplicas()) : OptionalInt.empty();
        return new Write.Create(in.getDimensions(), decode(in.getOptions()), replicas, decode(in.getLifetime()));
    }

    private static Write.Configure decode(Wire.Configure in) {
        return new Write.Configure(
                in.hasReplicas() ? OptionalInt.of(in.getReplicas()) : OptionalInt.empty(),
                in.hasHistorySeconds() ? OptionalLong.of(in.getHistorySeconds()) : OptionalLong.empty(),
                decode(in.getLifetime()));
    }

    private static Write.Put decode(Wire.Put in) {
        var elements = in.getElementsList().stream().map(Operations::decode).toList();
        return new Write.Put(elements, decode(in.getOptions()), in.getKeepWhenEmpty());
    }

    private static Write.Remove decode(Wire.Remove in) {
        var names = in.getNamesList().stream().map(Values::bytes).toList();
        OptionalLong ifVersion = version(in.hasIfVersion(), in.getIfVersion());
        return new Write.Remove(names, ifVersion, Values.filter(in.hasFilter(), in.getFilter()));
    }

    private static Write.Merge decode(Wire.Merge in) {
        Write.Remove which = decode(in.getWhich());
        return new Write.Merge(
                which.names(), which.filter(), bytes(in.getPatch()), which.ifVersion(), decode(in.getLifetime()));
    }

    private static Write.Expire decode(Wire.Expire in) {
        var conditions = in.getConditionsList().stream().map(Write.Expire.Condition::valueOf);
        return new Write.Expire(decode(in.getLifetime()), Set.copyOf(conditions.toList()));
    }

    private static Write.NewElement decode(Wire.NewElement in) {
        Bytes attributes = in.hasAttributes() ? bytes(in.getAttributes()) : null;
        OptionalLong ifVersion = version(in.hasIfVersion(), in.getIfVersion());
        Vector vector = Values.vector(in.getVector());
        return new Write.NewElement(bytes(in.getName()), vector, attributes, ifVersion, decode(in.getLifetime()));
    }

    private static Lifetime decode(Wire.Lifetime in) {
        return in.getKind().isEmpty()
                ? Lifetime.KEEP
                : new Lifetime(Lifetime.Kind.valueOf(in.getKind()), in.getMillis());
    }

    private static SetOptions decode(Wire.Options in) {
        return new SetOptions(
                in.getMetric().isEmpty() ? null : Metric.valueOf(in.getMetric()),
                in.getQuantization().isEmpty() ? null : Quantization.valueOf(in.getQuantization()),
                in.getIndex().isEmpty() ? null : IndexKind.valueOf(in.getIndex()),
                in.getM(),
                in.getBuildEffort(),
                in.getReduce(),
                in.getPartitions(),
                in.hasText() ? text(in.getText()) : null);
    }

    private static TextSettings text(ByteString in) {
        try {
            return SettingsFormat.decode(Proto.Text.parseFrom(in));
        } catch (InvalidProtocolBufferException e) {
            throw new IllegalArgumentException("a text setting cannot be parsed", e);
        }
    }

    private static Read.Facets decode(Wire.Facets in) {
        return new Read.Facets(
                new FieldPath(List.copyOf(in.getFieldList())),
                Values.filter(in.hasFilter(), in.getFilter()),
                in.getLimit());
    }

    private static Read.Range decode(Wire.Range in) {
        Bytes from = in.hasFrom() ? bytes(in.getFrom()) : null;
        Bytes to = in.hasTo() ? bytes(in.getTo()) : null;
        NameRange range = new NameRange(from, in.getFromInclusive(), to, in.getToInclusive());
        return new Read.Range(
                range, Values.filter(in.hasFilter(), in.getFilter()), in.getLimit(), Values.detail(in.getDetail()));
    }

    private static OptionalLong version(boolean present, long version) {
        return present ? OptionalLong.of(version) : OptionalLong.empty();
    }

    private static String name(@Nullable Enum<?> value) {
        return value == null ? "" : value.name();
    }
}
