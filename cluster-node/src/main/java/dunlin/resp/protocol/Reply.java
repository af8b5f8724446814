package dunlin.resp.protocol;

import dunlin.diskann.Bytes;
import dunlin.service.Refusal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** An answer that has yet to be encoded. It may be made on any thread, and is written on the connection's. */
@FunctionalInterface
public interface Reply {
    Reply OK = status("OK");
    Reply NULL = ReplyWriter::nullString;
    Reply NULL_ARRAY = ReplyWriter::nullArray;
    Reply EMPTY_ARRAY = array();
    Reply TRUE = out -> out.bool(true);
    Reply FALSE = out -> out.bool(false);

    void writeTo(ReplyWriter out);

    static Reply status(String text) {
        return out -> out.line('+', text);
    }

    /** The text starts with its prefix, and may quote the user: nothing in it can end the line. */
    static Reply error(String text) {
        char[] line = text.toCharArray();
        for (int i = 0; i < line.length; i++) {
            line[i] = Character.isISOControl(line[i]) ? ' ' : line[i];
        }
        return out -> out.error(new String(line));
    }

    /** The error for a failed operation. Its prefix tells a client what it can do next. */
    static Reply failure(Throwable failure) {
        Refusal refusal = Refusal.of(failure);
        String prefix = switch (refusal.kind()) {
            case INVALID, TOO_LARGE, CONFLICT, VERSION_CONFLICT, STATE_CONFLICT, NOT_FOUND, INTERNAL -> "ERR";
            case OUT_OF_MEMORY -> "OOM";
            case DISK_FULL -> "MISCONF";
            case UNAVAILABLE -> "TRYAGAIN";
            case OUTCOME_UNKNOWN -> "UNCERTAIN";
            case DAMAGED -> "DAMAGED";
            case FORBIDDEN -> "NOPERM";
        };
        return error(prefix + " " + refusal.reason());
    }

    static Reply bool(boolean value) {
        return value ? TRUE : FALSE;
    }

    static Reply integer(long value) {
        return out -> out.integer(value);
    }

    static Reply real(double value) {
        return out -> out.real(value);
    }

    static Reply string(Bytes value) {
        return out -> out.string(value);
    }

    static Reply string(String value) {
        return string(Bytes.utf8(value));
    }

    static Reply stringOrNull(Bytes value) {
        return value.isEmpty() ? NULL : string(value);
    }

    /** Lines for a person to read. */
    static Reply text(String lines) {
        return out -> out.text(lines);
    }

    static Reply strings(List<Bytes> values) {
        return out -> {
            out.array(values.size());
            values.forEach(out::string);
        };
    }

    static Reply array(Reply... items) {
        return array(List.of(items));
    }

    static Reply array(List<Reply> items) {
        return aggregate(out -> out.array(items.size()), items);
    }

    static Reply set(List<Reply> items) {
        return aggregate(out -> out.set(items.size()), items);
    }

    private static Reply aggregate(Reply header, List<Reply> items) {
        return out -> {
            header.writeTo(out);
            items.forEach(item -> item.writeTo(out));
        };
    }

    /** A map of named values, in the order that they are put. */
    final class Fields implements Reply {
        private final Function<String, Reply> naming;
        private final Map<String, Reply> values = new LinkedHashMap<>();

        public Fields() {
            this(Reply::string);
        }

        public Fields(Function<String, Reply> naming) {
            this.naming = naming;
        }

        public Fields put(String name, Reply value) {
            values.put(name, value);
            return this;
        }

        public Fields put(String name, String value) {
            return put(name, string(value));
        }

        public Fields put(String name, long value) {
            return put(name, integer(value));
        }

        @Override
        public void writeTo(ReplyWriter out) {
            out.map(values.size());
            values.forEach((name, value) -> {
                naming.apply(name).writeTo(out);
                value.writeTo(out);
            });
        }
    }
}
