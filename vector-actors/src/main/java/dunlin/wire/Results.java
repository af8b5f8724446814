package dunlin.wire;

import static dunlin.wire.Values.bytes;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import dunlin.diskann.Bytes;
import dunlin.diskann.Element;
import dunlin.diskann.Facet;
import dunlin.diskann.Hit;
import dunlin.diskann.Revision;
import dunlin.diskann.TextStatistics;
import dunlin.diskann.Vector;
import dunlin.persistence.SetSettings;
import dunlin.persistence.StorageException;
import dunlin.persistence.format.SettingsFormat;
import dunlin.persistence.proto.Proto;
import dunlin.service.Misrouted;
import dunlin.service.Operation;
import dunlin.service.Read;
import dunlin.service.Refusal;
import dunlin.service.SetInfo;
import dunlin.service.Write;
import dunlin.wire.proto.Wire;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The results of operations as they travel back, and as receipts keep them. */
public final class Results {
    private Results() {}

    /** Takes the result of any operation, a {@link Refusal}, or a {@link Misrouted}. */
    public static Wire.Result encode(Object result) {
        Wire.Result.Builder out = Wire.Result.newBuilder();
        add(out, result);
        return out.build();
    }

    /** The heap that a result takes on the node that receives it: as bytes, as a message, and decoded. */
    public static long heapBytes(Wire.Result result) {
        return 3L * result.getSerializedSize() + 256L * (result.getElementsCount() + result.getFacetsCount());
    }

    /** Throws the {@link Refusal} or the {@link Misrouted}, if that is what it holds. */
    public static Object decode(Operation<?> operation, Wire.Result in) {
        if (in.hasRefusal()) {
            throw decode(in.getRefusal());
        }
        if (in.hasMisrouted()) {
            throw in.getAbsent()
                    ? Misrouted.byAbsence()
                    : new Misrouted(in.getMisrouted().isEmpty() ? null : settings(in.getMisrouted()));
        }
        if (in.getAbsent()) {
            return Optional.empty();
        }
        Stream<Element> elements = in.getElementsList().stream().map(Results::decode);
        return switch (operation) {
            case Write.Create _, Write.Drop _, Write.Expire _, Read.Exists _ -> in.getNumber() != 0;
            case Write.Switch _ -> Write.Switched.valueOf(in.getWord());
            case Write.Configure _, Write.Replay _ -> in.getNumber() != 0;
            case Write.Stage _, Write.Fill _, Write.Adopt _, Write.Upkeep<?> _ -> in.getNumber() != 0;
            case Write.Remove _ -> (int) in.getNumber();
            case Write.Put _ -> stored(in);
            case Write.Replace _ -> new Write.Replaced((int) in.getNumber(), stored(in));
            case Write.Merge _ ->
                in.getMergedList().stream().map(Write.Merged::new).toList();
            case Write.SetAttributes _ -> Optional.of(decode(in.getStored(0)));
            case Read.Deadline _, Read.Count _ -> Optional.of(in.getNumber());
            case Read.Describe _, Read.Inspect _ -> Optional.of(decode(in.getInfo()));
            case Read.Get _ -> elements.findFirst();
            case Read.Sample _ -> elements.map(Element::name).toList();
            case Read.Range _, Read.Scan _ -> Optional.of(elements.toList());
            case Read.Search _, Read.Links _ -> Optional.of(hits(in));
            case Read.Layers _ -> Optional.of(neighbours(in));
            case Read.Candidates _ -> {
                List<Hit> hits = hits(in);
                int split = (int) in.getNumber();
                yield Optional.of(new Read.Rankings(hits.subList(0, split), hits.subList(split, hits.size())));
            }
            case Read.Statistics _ -> Optional.of(Searches.decode(in.getStatistics()));
            case Read.Facets _ ->
                Optional.of(in.getFacetsList().stream()
                        .map(facet -> new Facet(
                                Facet.Kind.valueOf(facet.getKind()), bytes(facet.getValue()), facet.getCount()))
                        .toList());
        };
    }

    private static List<Write.Stored> stored(Wire.Result in) {
        return in.getStoredList().stream().map(Results::decode).toList();
    }

    private static List<Hit> hits(Wire.Result in) {
        return in.getElementsList().stream()
                .map(hit -> new Hit(decode(hit), hit.getScore()))
                .toList();
    }

    private static Read.Neighbours neighbours(Wire.Result in) {
        List<Hit> hits = hits(in);
        List<List<Hit>> layers = new ArrayList<>();
        int from = 0;
        for (int start : in.getLayerStartsList()) {
            layers.add(hits.subList(from, start));
            from = start;
        }
        layers.add(hits.subList(from, hits.size()));
        return new Read.Neighbours(layers);
    }

    private static void add(Wire.Result.Builder out, Object value) {
        switch (value) {
            case Refusal refusal -> out.setRefusal(encodeRefusal(refusal));
            case Misrouted misrouted ->
                out.setAbsent(misrouted.isAbsence())
                        .setMisrouted(
                                misrouted.head().map(Results::encodeSettings).orElse(ByteString.EMPTY));
            case Optional<?> optional ->
                optional.ifPresentOrElse(present -> add(out, present), () -> out.setAbsent(true));
            case List<?> list -> list.forEach(item -> add(out, item));
            case Boolean flag -> out.setNumber(flag ? 1 : 0);
            case Number number -> out.setNumber(number.longValue());
            case Write.Stored stored ->
                out.addStored(
                        Wire.Stored.newBuilder().setCreated(stored.created()).setVersion(stored.version()));
            case Write.Replaced replaced -> add(out.setNumber(replaced.removed()), replaced.stored());
            case Write.Switched switched -> out.setWord(switched.name());
            case Write.Merged merged -> out.addMerged(merged.version());
            case Read.Rankings both ->
                add(out.setNumber(both.byVector().size()), List.of(both.byVector(), both.byText()));
            case Read.Neighbours(List<List<Hit>> layers) -> {
                add(out, layers.getFirst());
                layers.stream().skip(1).forEach(layer -> add(out.addLayerStarts(out.getElementsCount()), layer));
            }
            case TextStatistics statistics -> out.setStatistics(Searches.encode(statistics));
            case Facet facet ->
                out.addFacets(Wire.Facet.newBuilder()
                        .setKind(facet.kind().name())
                        .setValue(Values.encode(facet.value()))
                        .setCount(facet.count()));
            case Bytes name -> out.addElements(Wire.Element.newBuilder().setName(Values.encode(name)));
            case Element element -> out.addElements(encodeElement(element));
            case Hit hit -> out.addElements(encodeElement(hit.element()).setScore(hit.score()));
            case SetInfo info -> out.setInfo(encodeInfo(info));
            default -> throw new IllegalArgumentException("no operation gives a " + value.getClass());
        }
    }

    public static Wire.Refusal.Builder encodeRefusal(Refusal refusal) {
        Wire.Refusal.Builder out =
                Wire.Refusal.newBuilder().setKind(refusal.kind().name()).setReason(refusal.reason());
        refusal.field().ifPresent(out::setField);
        refusal.position().ifPresent(out::setPosition);
        return out;
    }

    private static Wire.Element.Builder encodeElement(Element element) {
        Wire.Element.Builder out = Wire.Element.newBuilder().setName(Values.encode(element.name()));
        Revision revision = element.revision();
        if (revision != null) {
            out.setRevision(Wire.Revision.newBuilder()
                    .setVersion(revision.version())
                    .setCreatedAt(revision.createdAt())
                    .setUpdatedAt(revision.updatedAt())
                    .setExpiresAt(revision.expiresAt())
                    .setAttributes(Values.encode(revision.attributes())));
        }
        Vector vector = element.vector();
        return vector == null ? out : out.setVector(Values.encode(vector));
    }

    private static Wire.SetInfo.Builder encodeInfo(SetInfo info) {
        Wire.SetInfo.Builder out = Wire.SetInfo.newBuilder()
                .setSettings(encodeSettings(info.settings()))
                .setSize(info.size())
                .setPending(info.pending())
                .setWithAttributes(info.withAttributes())
                .setMemoryBytes(info.memoryBytes())
                .setFileBytes(info.fileBytes())
                .setNode(info.node())
                .setSequence(info.sequence())
                .setDigest(info.digest())
                .setExpired(info.expired())
                .setTopLayer(info.topLayer());
        for (SetInfo.Replica replica : info.replicas()) {
            out.addReplicas(Wire.Replica.newBuilder()
                    .setNode(replica.node())
                    .setLoaded(replica.loaded())
                    .setLag(replica.lag())
                    .setLagMillis(replica.lagMillis())
                    .setDigest(replica.digest()));
        }
        return out;
    }

    /** A kind from a newer version promises nothing that this one knows of. */
    public static Refusal decode(Wire.Refusal in) {
        Refusal.Kind kind = Stream.of(Refusal.Kind.values())
                .filter(known -> known.name().equals(in.getKind()))
                .findFirst()
                .orElse(Refusal.Kind.OUTCOME_UNKNOWN);
        Refusal refusal = new Refusal(kind, in.hasField() ? in.getField() : null, in.getReason());
        return in.hasPosition() ? refusal.at(in.getPosition()) : refusal;
    }

    private static Write.Stored decode(Wire.Stored in) {
        return new Write.Stored(in.getCreated(), in.getVersion());
    }

    private static Element decode(Wire.Element in) {
        Vector vector = in.getVector().isEmpty() ? null : Values.vector(in.getVector());
        return new Element(bytes(in.getName()), in.hasRevision() ? decode(in.getRevision()) : null, vector);
    }

    private static Revision decode(Wire.Revision in) {
        Bytes attributes = bytes(in.getAttributes());
        return new Revision(in.getVersion(), in.getCreatedAt(), in.getUpdatedAt(), attributes, in.getExpiresAt());
    }

    private static SetInfo.Replica decode(Wire.Replica in) {
        return new SetInfo.Replica(in.getNode(), in.getLoaded(), in.getLag(), in.getLagMillis(), in.getDigest());
    }

    private static SetInfo decode(Wire.SetInfo in) {
        return new SetInfo(
                settings(in.getSettings()),
                in.getSize(),
                in.getPending(),
                in.getWithAttributes(),
                in.getMemoryBytes(),
                in.getFileBytes(),
                in.getNode(),
                in.getSequence(),
                in.getDigest(),
                in.getReplicasList().stream().map(Results::decode).toList(),
                in.getExpired(),
                List.of(),
                in.getTopLayer());
    }

    public static Bytes toReceipt(Stream<Object> results) {
        var all = Wire.Results.newBuilder()
                .addAllResults(results.map(Results::encode).toList());
        return Bytes.wrap(all.build().toByteArray());
    }

    public static Wire.Results fromReceipt(Bytes stored) {
        try {
            return Wire.Results.parseFrom(stored.array());
        } catch (InvalidProtocolBufferException _) {
            throw StorageException.damaged("a receipt cannot be parsed");
        }
    }

    private static ByteString encodeSettings(SetSettings settings) {
        return SettingsFormat.encode(settings).toByteString();
    }

    private static SetSettings settings(ByteString in) {
        try {
            return SettingsFormat.decode(Proto.Settings.parseFrom(in));
        } catch (InvalidProtocolBufferException e) {
            throw new IllegalArgumentException("a set's settings cannot be parsed", e);
        }
    }
}
