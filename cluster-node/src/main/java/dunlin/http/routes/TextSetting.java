package dunlin.http.routes;

import com.fasterxml.jackson.core.JsonGenerator;
import dunlin.diskann.Language;
import dunlin.diskann.TextSettings;
import dunlin.diskann.attributes.FieldPath;
import dunlin.http.json.JsonInput;
import dunlin.http.json.ValueInput;
import dunlin.http.json.ValueOutput;
import dunlin.service.Limits;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The {@code text} of a set, as JSON. */
final class TextSetting {
    static final List<String> FIELDS = List.of("fields", "language");

    static final Map<String, Language> LANGUAGES = Stream.concat(
                    Stream.of(Language.values()).map(language -> Map.entry(SetRoutes.word(language), language)),
                    Stream.of("chinese", "japanese", "korean").map(name -> Map.entry(name, Language.CJK)))
            .collect(Collectors.toUnmodifiableMap(Map.Entry::getKey, Map.Entry::getValue));

    private TextSetting() {}

    static TextSettings read(JsonInput in, Limits limits) throws IOException {
        List<FieldPath> fields = null;
        Language language = Language.STANDARD;
        in.beginObject();
        while (in.nextField(FIELDS)) {
            if (in.field().equals("language")) {
                language = in.choice(LANGUAGES);
            } else {
                fields = in.list(item -> ValueInput.path(item, limits), TextSettings.MAX_FIELDS);
            }
        }
        return new TextSettings(in.required("fields", fields), language);
    }

    static void write(JsonGenerator out, @Nullable TextSettings text) throws IOException {
        if (text == null) {
            out.writeNullField("text");
            return;
        }
        out.writeObjectFieldStart("text");
        out.writeArrayFieldStart("fields");
        for (FieldPath field : text.fields()) {
            ValueOutput.path(out, field);
        }
        out.writeEndArray();
        out.writeStringField("language", SetRoutes.word(text.language()));
        out.writeEndObject();
    }
}
