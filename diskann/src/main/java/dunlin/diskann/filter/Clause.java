package dunlin.diskann.filter;

import dunlin.diskann.Bytes;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * One of the parts that a filter was put together from, as it is sent between nodes: a byte for its kind, an int32
 * length, and its source. No expression can start with such a byte.
 */
record Clause(Kind kind, Bytes source) {
    /** The bytes are part of the messages between nodes. */
    enum Kind {
        EXPRESSION(1),
        JSON(2),
        IDS(3),
        OTHER_IDS(4);

        private final byte tag;

        Kind(int tag) {
            this.tag = (byte) tag;
        }
    }

    static Clause ofIds(Kind kind, Collection<Bytes> names) {
        ByteBuffer out = ByteBuffer.allocate(
                names.stream().mapToInt(name -> Integer.BYTES + name.length()).sum());
        names.forEach(name -> out.putInt(name.length()).put(name.array()));
        return new Clause(kind, Bytes.wrap(out.array()));
    }

    /** An expression that stands alone is sent as it is, which nodes of every format can read. */
    static Bytes encode(List<Clause> clauses) {
        if (isExpression(clauses)) {
            return clauses.getFirst().source;
        }
        ByteBuffer out = ByteBuffer.allocate(clauses.stream()
                .mapToInt(clause -> 1 + Integer.BYTES + clause.source.length())
                .sum());
        clauses.forEach(clause ->
                out.put(clause.kind.tag).putInt(clause.source.length()).put(clause.source.array()));
        return Bytes.wrap(out.array());
    }

    static List<Clause> decode(Bytes text) {
        if (kindOf(text.array()[0]).isEmpty()) {
            return List.of(new Clause(Kind.EXPRESSION, text));
        }
        List<Clause> clauses = new ArrayList<>();
        for (ByteBuffer in = ByteBuffer.wrap(text.array()); in.hasRemaining(); ) {
            clauses.add(new Clause(kindOf(in.get()).orElseThrow(), next(in)));
        }
        return clauses;
    }

    static boolean isExpression(List<Clause> clauses) {
        return clauses.size() == 1 && clauses.getFirst().kind == Kind.EXPRESSION;
    }

    /** @param maxDepth of an expression */
    Condition parse(int maxDepth) {
        return switch (kind) {
            case EXPRESSION -> {
                var parser = new Parser(new Scanner(source), maxDepth);
                yield new Condition.Formula(parser.parse(), parser.fields());
            }
            case JSON -> ConditionParser.parse(source);
            case IDS -> ids();
            case OTHER_IDS -> new Condition.Not(ids());
        };
    }

    @Override
    public String toString() {
        return kind == Kind.EXPRESSION || kind == Kind.JSON ? source.toString() : "ids";
    }

    private Condition ids() {
        Set<Bytes> names = new HashSet<>();
        for (ByteBuffer in = ByteBuffer.wrap(source.array()); in.hasRemaining(); ) {
            names.add(next(in));
        }
        return new Condition.Ids(names);
    }

    private static Optional<Kind> kindOf(byte tag) {
        return Stream.of(Kind.values()).filter(kind -> kind.tag == tag).findFirst();
    }

    private static Bytes next(ByteBuffer in) {
        byte[] bytes = new byte[in.getInt()];
        in.get(bytes);
        return Bytes.wrap(bytes);
    }
}
