package dunlin.http.routes;

import static java.util.Objects.requireNonNull;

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
    static final List<String> BATCH_FIELDS = List.of("elements", "remove");
    static final List<String> PATCH_FIELDS =
            List.of("attributes", "attributesBase64", "ifVersion", "ttlSeconds", "expiresAt");
    static final List<String> MERGE_FIELDS = List.of("attributes", "ifVersion", "ttlSeconds", "expiresAt");
    static final List<String> CONDITION_FIELDS = List.of("ifVersion");

    /** @param remove chooses the elements that go first, if any do */
    record Batch(List<Write.NewElement> elements, @Nullable Filter remove) {}

    Write.NewElement put(JsonInput in, Bytes id) throws IOException {
        Fields fields = fields(in, PUT_FIELDS);
        return new Write.NewElement(
                id, in.required("vector", fields.vector()), fields.attributes(), fields.ifVersion(), fields.lifetime());
    }

    Batch batch(JsonInput in) throws IOException {
        List<Write.NewElement> elements = null;
        Filter remove = null;
        in.beginObject();
        while (in.nextField(BATCH_FIELDS)) {
            if (in.field().equals("remove")) {
                remove = removal(in);
            } else {
                elements = in.list(this::item, limits.count());
            }
        }
        return new Batch(elements == null && remove != null ? List.of() : in.required("elements", elements), remove);
    }

    Write.SetAttributes patch(JsonInput in, Bytes id, boolean merges) throws IOException {
        Fields fields = fields(in, merges ? MERGE_FIELDS : PATCH_FIELDS);
        if (fields.attributes() == null && fields.lifetime().equals(Lifetime.KEEP)) {
            throw Problem.invalid("attributes", "is required, unless there is ttlSeconds or expiresAt");
        }
        return new Write.SetAttributes(id, fields.attributes(), fields.ifVersion(), fields.lifetime());
    }

    OptionalLong condition(JsonInput in) throws IOException {
        return fields(in, CONDITION_FIELDS).ifVersion();
    }

    private Filter removal(JsonInput in) throws IOException {
        Selection which = new Selection(limits, Math.min(limits.count(), Write.Replace.MAX_REMOVED));
        in.beginObject();
        while (in.nextField(Selection.FIELDS)) {
            which.read(in);
        }
        return requireNonNull(which.required("remove.").toFilter());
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
