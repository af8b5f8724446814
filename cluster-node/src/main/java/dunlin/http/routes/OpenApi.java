package dunlin.http.routes;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dunlin.http.message.Reply;
import java.io.IOException;
import java.io.InputStream;
import java.util.Map;

/** The OpenAPI document, with the node's version filled in. */
final class OpenApi implements Reply {
    static final ObjectMapper MAPPER = new ObjectMapper();

    private final String version;

    OpenApi(String version) {
        this.version = version;
    }

    @Override
    public void writeFields(JsonGenerator out) throws IOException {
        try (InputStream resource = requireNonNull(OpenApi.class.getResourceAsStream("/dunlin/http/openapi.json"))) {
            JsonNode document = MAPPER.readTree(resource);
            document.withObjectProperty("info").put("version", version);
            writeFields(document, out);
        }
    }

    static void writeFields(JsonNode object, JsonGenerator out) throws IOException {
        for (Map.Entry<String, JsonNode> field : object.properties()) {
            out.writeFieldName(field.getKey());
            MAPPER.writeTree(out, field.getValue());
        }
    }
}
