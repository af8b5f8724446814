package dunlin.http.routes;

import dunlin.diskann.Bytes;
import dunlin.diskann.Vector;
import dunlin.diskann.filter.Filter;
import dunlin.http.json.JsonInput;
import dunlin.http.json.ValueInput;
import dunlin.http.message.Problem;
import dunlin.service.Lifetime;
import dunlin.service.Limits;
import dunlin.service.Write;
import java.io.IOException;
import java.util.List;
import java.util.OptionalLong;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Parses the bodies of the requests that write elements. */
record ElementBodies(Limits limits) {
    static final List<String> PUT_FIELDS =
            List.of("vector", "attributes", "attributesBase64", "ifVersion", "ttlSeconds", "expiresAt");
    static final List<String> ITEM_FIELDS =
            Stream.concat(Stream.of("id"), PUT_FIELDS.stream()).toList();
    static final List<String> BATCH_FIELDS = List.of("elements");
    static final List<String> PATCH_FIELDS =
            List.of("attributes", "attributesBase64", "ifVersion", "ttlSeconds", "expiresAt");
    static final List<String> CONDITION_FIELDS = List.of("ifVersion");
    static final List<String> REMOVE_FIELDS = List.of("ids", "filter");

    Write.NewElement put(JsonInput in, Bytes id) throws IOException {
        Fields fields = fields(in, PUT_FIELDS);
        return new Write.NewElement(
                id, in.required("vector", fields.vector()), fields.attributes(), fields.ifVersion(), fields.lifetime());
    }

    List<Write.NewElement> batch(JsonInput in) throws IOException {
        List<Write.NewElement> elements = null;
        in.beginObject();
        while (in.nextField(BATCH_FIELDS)) {
            elements = in.list(this::item, limits.count());
        }
        return in.required("elements", elements);
    }

    Write.SetAttributes patch(JsonInput in, Bytes id) throws IOException {
        Fields fields = fields(in, PATCH_FIELDS);
        if (fields.attributes() == null && fields.lifetime().equals(Lifetime.KEEP)) {
            throw Problem.invalid("attributes", "is required, unless there is ttlSeconds or expiresAt");
        }
        return new Write.SetAttributes(id, fields.attributes(), fields.ifVersion(), fields.lifetime());
    }

    OptionalLong condition(JsonInput in) throws IOException {
        return fields(in, CONDITION_FIELDS).ifVersion();
    }

    /** It has ids or a filter. */
    Write.Remove removal(JsonInput in) throws IOException {
        List<Bytes> ids = null;
        Filter filter = null;
        in.beginObject();
        while (in.nextField(REMOVE_FIELDS)) {
            if (ids != null || filter != null) {
                throw in.invalid("give ids or a filter, not both");
            }
            if (in.field().equals("filter")) {
                filter = ValueInput.filter(in, limits);
            } else {
                ids = in.list(ValueInput::name, limits.count());
            }
        }
        if (ids == null && filter == null) {
            throw Problem.invalid("ids", "is required, unless there is a filter");
        }
        return new Write.Remove(ids == null ? List.of() : ids, OptionalLong.empty(), filter);
    }

    private Write.NewElement item(JsonInput in) throws IOException {
        Fields fields = fields(in, ITEM_FIELDS);
        return new Write.NewElement(
                in.required("id", fields.id()),
                in.required("vector", fields.vector()),
                fields.attributes(),
                fields.ifVersion(),
                fields.lifetime());
    }

    private Fields fields(JsonInput in, List<String> known) throws IOException {
        Bytes id = null;
        Vector vector = null;
        Bytes attributes = null;
        OptionalLong ifVersion = OptionalLong.empty();
        Lifetime lifetime = Lifetime.KEEP;
        in.beginObject();
        while (in.nextField(known)) {
            switch (in.field()) {
                case "id" -> id = ValueInput.name(in);
                case "vector" -> vector = ValueInput.vector(in, limits);
                case "attributes", "attributesBase64" -> attributes = ValueInput.attributes(in, limits, attributes);
                case "ifVersion" -> ifVersion = OptionalLong.of(in.whole(0, Long.MAX_VALUE));
                case "ttlSeconds", "expiresAt" -> lifetime = ValueInput.lifetime(in, lifetime);
                default -> throw in.unread();
            }
        }
        return new Fields(id, vector, attributes, ifVersion, lifetime);
    }

    private record Fields(
            @Nullable Bytes id,
            @Nullable Vector vector,
            @Nullable Bytes attributes,
            OptionalLong ifVersion,
            Lifetime lifetime) {}
}
