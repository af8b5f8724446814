package dunlin.resp.command;

import static dunlin.resp.command.Command.Kind.READS_VECTORS;
import static dunlin.resp.command.Command.Kind.WRITES_VECTORS;
import static java.util.Objects.requireNonNull;

import dunlin.diskann.Bytes;
import dunlin.diskann.Detail;
import dunlin.diskann.Element;
import dunlin.diskann.IndexKind;
import dunlin.diskann.IndexSettings;
import dunlin.diskann.NameRange;
import dunlin.diskann.Vector;
import dunlin.persistence.SetKey;
import dunlin.resp.protocol.CommandError;
import dunlin.resp.protocol.Reply;
import dunlin.resp.protocol.Request;
import dunlin.resp.session.Session;
import dunlin.service.Read;
import dunlin.service.SetInfo;
import dunlin.service.Write;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The vector set commands. The two with many options have files of their own. */
final class VectorCommands {
    private static final Reply NO_SUCH_KEY = Reply.error("ERR key does not exist");

    private VectorCommands() {}

    static void addTo(CommandTable table) {
        table.add(
                "VADD",
                -5,
                WRITES_VECTORS,
                AddCommand.USAGE,
                "Adds an element, or replaces its vector.",
                AddCommand::parse);
        table.add("VREM", 3, WRITES_VECTORS, "key element", "Removes an element.", VectorCommands::remove);
        table.add(
                "VSETATTR",
                4,
                WRITES_VECTORS,
                "key element attributes",
                "Replaces an element's attributes.",
                VectorCommands::setAttributes);
        table.add("VSIM", -4, READS_VECTORS, SearchCommand.USAGE, "Finds the closest elements.", SearchCommand::parse);
        table.add("VCARD", 2, READS_VECTORS, "key", "Counts a set's elements.", VectorCommands::size);
        table.add("VDIM", 2, READS_VECTORS, "key", "Gives a set's dimensions.", VectorCommands::dimensions);
        table.add("VINFO", 2, READS_VECTORS, "key", "Describes a set.", VectorCommands::info);
        table.add("VEMB", -3, READS_VECTORS, "key element [RAW]", "Gives a vector.", VectorCommands::embedding);
        table.add("VISMEMBER", 3, READS_VECTORS, "key element", "Tests for an element.", VectorCommands::isMember);
        table.add("VGETATTR", 3, READS_VECTORS, "key element", "Gives attributes.", VectorCommands::getAttributes);
        table.add(
                "VLINKS",
                -3,
                READS_VECTORS,
                "key element [WITHSCORES]",
                "Lists an element's neighbours in the graph.",
                VectorCommands::links);
        table.add("VRANDMEMBER", -2, READS_VECTORS, "key [count]", "Picks at random.", VectorCommands::sample);
        table.add("VRANGE", -4, READS_VECTORS, "key start end [count]", "Lists by name.", VectorCommands::range);
    }

    private static Action remove(Request request, Session session) {
        Write.Remove remove = new Write.Remove(List.of(request.bytes(2)), OptionalLong.empty());
        return Action.on(session.key(request, 1), remove, removed -> Reply.bool(removed > 0));
    }

    private static Action setAttributes(Request request, Session session) {
        Write.SetAttributes set = new Write.SetAttributes(request.bytes(2), request.bytes(3), OptionalLong.empty());
        return Action.on(session.key(request, 1), set, stored -> Reply.bool(stored.isPresent()));
    }

    private static Action size(Request request, Session session) {
        return describe(request, session, info -> Reply.integer(info.size()), Reply.integer(0));
    }

    private static Action dimensions(Request request, Session session) {
        return describe(
                request, session, info -> Reply.integer(info.settings().index().dimensions()), NO_SUCH_KEY);
    }

    private static Action info(Request request, Session session) {
        return describe(request, session, VectorCommands::fields, Reply.NULL_ARRAY);
    }

    private static Action describe(Request request, Session session, Function<SetInfo, Reply> found, Reply missing) {
        return Action.on(
                session.key(request, 1),
                new Read.Describe(),
                info -> info.map(found).orElse(missing));
    }

    private static Reply fields(SetInfo info) {
        IndexSettings index = info.settings().index();
        Reply.Fields fields = new Reply.Fields(Reply::status)
                .put("quant-type", Reply.status(Embedding.nameOf(index.quantization())))
                .put("hnsw-m", index.m())
                .put("vector-dim", index.dimensions())
                .put("projection-input-dim", info.settings().inputDimensions())
                .put("size", info.size());
        if (index.kind() == IndexKind.HNSW) {
            fields.put("max-level", info.topLayer());
        }
        return fields.put("attributes-count", info.withAttributes())
                .put("distance-metric", Reply.status(index.metric().name().toLowerCase(Locale.ROOT)))
                .put("build-exploration-factor", index.buildEffort())
                .put("pending", info.pending())
                .put("partitions", info.settings().partitioning().count());
    }

    private static Action embedding(Request request, Session session) {
        SetKey key = session.key(request, 1);
        Read.Get get = new Read.Get(request.bytes(2), new Detail(false, true));
        if (request.size() == 3) {
            return Action.on(
                    key,
                    get,
                    found -> found.map(Element::vector)
                            .map(Embedding::components)
                            .orElse(Reply.NULL));
        }
        if (request.size() > 4 || !request.keyword(3).equals("RAW")) {
            throw new CommandError("invalid option: only RAW may follow the element");
        }
        return new Action(
                Action.Access.READ,
                sets -> sets.submit(key, get).thenCombine(sets.submit(key, new Read.Describe()), VectorCommands::raw));
    }

    private static Reply raw(Optional<Element> element, Optional<SetInfo> set) {
        if (element.isEmpty() || set.isEmpty()) {
            return Reply.NULL;
        }
        Vector vector = requireNonNull(element.get().vector());
        return out -> Embedding.raw(vector, set.get().settings().index().quantization())
                .writeTo(out);
    }

    private static Action isMember(Request request, Session session) {
        Read.Get get = new Read.Get(request.bytes(2), Detail.NAME);
        return Action.on(session.key(request, 1), get, found -> Reply.bool(found.isPresent()));
    }

    private static Action getAttributes(Request request, Session session) {
        Read.Get get = new Read.Get(request.bytes(2), Detail.REVISION);
        return Action.on(
                session.key(request, 1),
                get,
                found -> found.map(HitFormat::attributes).orElse(Reply.NULL));
    }

    private static Action links(Request request, Session session) {
        boolean withScores = request.keyword(3).equals("WITHSCORES");
        if (request.size() != (withScores ? 4 : 3)) {
            throw CommandError.arity("VLINKS");
        }
        HitFormat format = new HitFormat(withScores, false);
        return Action.on(
                session.key(request, 1),
                new Read.Layers(request.bytes(2)),
                found -> found.map(neighbours -> Reply.array(neighbours.layers().reversed().stream()
                                .map(format::reply)
                                .toArray(Reply[]::new)))
                        .orElse(Reply.NULL));
    }

    private static Action sample(Request request, Session session) {
        SetKey key = session.key(request, 1);
        if (request.size() == 2) {
            return Action.on(
                    key,
                    new Read.Sample(1, false),
                    names -> names.isEmpty() ? Reply.NULL : Reply.string(names.getFirst()));
        }
        if (request.size() > 3) {
            throw CommandError.arity("VRANDMEMBER");
        }
        long count = request.integer(2, -Long.MAX_VALUE, Long.MAX_VALUE, "COUNT value is not an integer");
        if (count == 0) {
            return Action.answer(Reply.EMPTY_ARRAY);
        }
        if (Math.abs(count) > session.limits().count()) {
            throw new CommandError(
                    "invalid COUNT: the limit is " + session.limits().count());
        }
        return Action.on(key, new Read.Sample((int) Math.abs(count), count < 0), Reply::strings);
    }

    private static Action range(Request request, Session session) {
        if (request.size() > 5) {
            throw CommandError.arity("VRANGE");
        }
        long count = request.size() == 4
                ? -1
                : request.integer(4, -Long.MAX_VALUE, Long.MAX_VALUE, "invalid COUNT value: it must be a whole number");
        Bound start = Bound.parse(request.bytes(2).array(), "start");
        Bound end = Bound.parse(request.bytes(3).array(), "end");
        if (start.mark() == '+' || end.mark() == '-') {
            throw new CommandError("'-' can only be used as first argument, '+' only as second");
        }
        if (count == 0) {
            return Action.answer(Reply.EMPTY_ARRAY);
        }
        NameRange names = new NameRange(start.name(), start.mark() != '(', end.name(), end.mark() != '(');
        int limit = count < 0 ? Integer.MAX_VALUE : Math.clamp(count, 1, Integer.MAX_VALUE);
        return Action.on(
                session.key(request, 1),
                new Read.Range(names, limit, Detail.NAME),
                found -> Reply.strings(
                        found.orElse(List.of()).stream().map(Element::name).toList()));
    }

    /** One end of a VRANGE: {@code -}, {@code +}, {@code [name} or {@code (name}. */
    private record Bound(byte mark, @Nullable Bytes name) {
        static Bound parse(byte[] text, String side) {
            if (text.length == 1 && (text[0] == '-' || text[0] == '+')) {
                return new Bound(text[0], null);
            }
            if (text.length > 1 && (text[0] == '[' || text[0] == '(')) {
                return new Bound(text[0], Bytes.wrap(Arrays.copyOfRange(text, 1, text.length)));
            }
            throw new CommandError("invalid " + side + " range format: use [name, (name, - or +");
        }
    }
}
