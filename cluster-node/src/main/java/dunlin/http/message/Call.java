package dunlin.http.message;

import dunlin.diskann.Bytes;
import dunlin.load.RequestScope;
import dunlin.persistence.SetKey;
import dunlin.security.Guard;
import java.util.Map;
import java.util.OptionalLong;
import org.apache.pekko.util.ByteString;

/** A request that has found its route: the names in its path, its parameters and its body. */
public record Call(
        Route route,
        RequestTarget target,
        Map<String, Bytes> parameters,
        ByteString body,
        String mediaType,
        Caller caller,
        RequestScope scope) {
    /**
     * The sender of a request, and all that it may reach.
     *
     * @param keyed whether the node has keys, so that the permit is a key's
     */
    public record Caller(Guard guard, boolean keyed) {}

    public static Call of(
            Route route, RequestTarget target, ByteString body, String mediaType, Caller caller, RequestScope scope) {
        if (body.nonEmpty() && !route.takesBody()) {
            throw Problem.invalid("body", "this route takes none");
        }
        return new Call(route, target, target.parameters(route.parameters()), body, mediaType, caller, scope);
    }

    public Guard guard() {
        return caller.guard();
    }

    /** A parameter that is false unless it is given. */
    public boolean flag(String parameter) {
        String value = parameters.getOrDefault(parameter, Bytes.utf8("false")).toString();
        if (!value.matches("true|false")) {
            throw Problem.invalid(parameter, "must be true or false");
        }
        return value.equals("true");
    }

    /** A segment that is the id of a migration or a job. None has the id 0, so what is not a number is not found either. */
    public long serial(String name) {
        String id = segment(name).toString();
        return id.matches("[0-9]{1,18}") ? Long.parseLong(id) : 0;
    }

    public int database() {
        return (int) number("db", 0, SetKey.DATABASES - 1).orElse(0);
    }

    public SetKey key() {
        return new SetKey(database(), segment("set"));
    }

    public Bytes id() {
        return segment("id");
    }

    public OptionalLong number(String parameter, long min, long max) {
        return number(parameter, min, max, Fault.INVALID);
    }

    /** A count of at least 1 that is within one of the node's limits. */
    public OptionalLong limited(String parameter, int limit) {
        return number(parameter, 1, limit, Fault.OVER_LIMIT);
    }

    private OptionalLong number(String parameter, long min, long max, Fault aboveMax) {
        Bytes text = parameters.get(parameter);
        if (text == null) {
            return OptionalLong.empty();
        }
        String expected = "must be a whole number from " + min + " to " + max;
        long value;
        try {
            value = Long.parseLong(text.toString());
        } catch (NumberFormatException _) {
            throw Problem.invalid(parameter, expected);
        }
        if (value < min || value > max) {
            throw new Problem(value < min ? Fault.INVALID : aboveMax, parameter, expected);
        }
        return OptionalLong.of(value);
    }

    public Bytes segment(String name) {
        return RequestTarget.decode(target.segments().get(route.template().indexOf("{" + name + "}")));
    }
}
