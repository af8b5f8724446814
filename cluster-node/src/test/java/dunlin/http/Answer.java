package dunlin.http;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.util.List;
import java.util.Map;

/** A response, with its header names in lower case. */
public record Answer(int status, Map<String, String> headers, String text) {
    private static final ObjectMapper STRICT = JsonMapper.builder()
            .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
            .build();

    public static JsonNode parse(String json) {
        try {
            return STRICT.readTree(json);
        } catch (JsonProcessingException e) {
            throw new AssertionError("Not JSON: " + json, e);
        }
    }

    public JsonNode json() {
        return parse(text);
    }

    String contentType() {
        return headers.getOrDefault("content-type", "");
    }

    /** The body of a success. */
    public JsonNode ok() {
        assertThat(status).as(text).isEqualTo(200);
        return json();
    }

    public void is(String json) {
        assertThat(ok()).isEqualTo(parse(Api.json(json)));
    }

    /** Asserts a problem document, and returns its detail. An empty field stands for none. */
    public String isProblem(int expectedStatus, String code, String field) {
        assertThat(status).as(text).isEqualTo(expectedStatus);
        assertThat(contentType()).isEqualTo("application/problem+json");
        JsonNode problem = json();
        assertThat(problem.get("status").asInt()).isEqualTo(expectedStatus);
        assertThat(problem.get("code").asText()).as(text).isEqualTo(code);
        assertThat(problem.path("field").asText()).as(text).isEqualTo(field);
        return problem.get("detail").asText();
    }

    /** The ids of the results of a search, or of the elements of a page. */
    public List<String> ids() {
        return ok().findValuesAsText("id");
    }
}
