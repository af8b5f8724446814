package dunlin.http.routes;

import dunlin.diskann.Bytes;
import dunlin.http.json.JsonInput;
import dunlin.http.json.ValueInput;
import dunlin.http.message.Call;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** The body of a rename or a copy: the name that the set is to get. */
record Destination(Bytes name, boolean replace, Optional<Instant> asOf) {
    static Destination read(Call call, List<String> known) {
        return JsonInput.read(call.body(), in -> {
            Bytes name = null;
            boolean replace = false;
            Instant asOf = null;
            in.beginObject();
            while (in.nextField(known)) {
                switch (in.field()) {
                    case "to" -> name = ValueInput.name(in);
                    case "replace" -> replace = in.bool();
                    case "asOf" -> asOf = ValueInput.time(in);
                    default -> throw in.unread();
                }
            }
            return new Destination(in.required("to", name), replace, Optional.ofNullable(asOf));
        });
    }
}
