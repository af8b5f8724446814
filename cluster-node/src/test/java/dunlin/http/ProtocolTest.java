package dunlin.http;

import static dunlin.http.RawConnection.chunk;
import static dunlin.http.RawConnection.exchange;
import static dunlin.http.RawConnection.head;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.Charset;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ProtocolTest {
    private static final String BODY = "{\"vector\": [1], \"attributes\": {\"s\": \"e\"}}";

    private final Api api = Api.shared();
    private final String set = Api.newSet();
    private final String element = set + "/elements/a";

    @ParameterizedTest
    @ValueSource(
            strings = {"application/json", "application/x-www-form-urlencoded", "text/plain; charset=UTF-8", "json"})
    void contentTypeDoesNotMatter(String type) {
        api.send("PUT", element, BODY, "Content-Type", type).is("{'created': true, 'version': 1}");
    }

    @Test
    void browserMayPostJson() {
        api.send(
                        "POST",
                        set + "/elements",
                        "{'elements': []}",
                        "Origin",
                        "http://127.0.0.1:" + api.port(),
                        "Content-Type",
                        "application/json; charset=utf-8")
                .ok();
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void byteOrderMarkTellsTheEncoding(String charset) {
        api.send(
                        "PUT",
                        element,
                        ("\uFEFF" + BODY.replace("\"e\"", "\"é\"") + "\r\n").getBytes(Charset.forName(charset)))
                .ok();

        assertThat(api.get(element).text()).contains("\"attributes\":{\"s\": \"é\"},");
    }

    @Test
    void connectionGoesOnAfterErrorsAndAnswersInOrder() throws IOException {
        try (RawConnection connection = new RawConnection(api)) {
            connection.write(head("POST", "/nowhere", "Transfer-Encoding: chunked")
                    + chunk(BODY)
                    + chunk("")
                    + head("PUT", element, "Transfer-Encoding: chunked")
                    + chunk(BODY.substring(0, 9))
                    + chunk(BODY.substring(9))
                    + chunk("")
                    + head("HEAD", element)
                    + head("GET", "http://localhost" + element));

            connection.read().isProblem(404, "no-such-route", "path");
            connection.read().is("{'created': true, 'version': 1}");
            assertThat(connection.readHead().status()).isEqualTo(200);
            assertThat(connection.read().ids()).containsExactly("a");
        }
    }

    @Test
    void clientThatWaitsIsToldToContinue() throws IOException {
        try (RawConnection connection = new RawConnection(api)) {
            connection.write(head("PUT", element, "Expect: 100-continue", "Content-Length: " + BODY.length()));

            assertThat(connection.read().status()).isEqualTo(100);
            connection.write(BODY).read().ok();
        }
    }

    @Test
    void bodyThatIsCutShortStoresNothing() throws IOException {
        try (RawConnection connection = new RawConnection(api)) {
            connection
                    .write(head("PUT", element, "Content-Length: " + (BODY.length() + 1)) + BODY)
                    .endOutput();

            connection.read().isProblem(400, "malformed-request", "body");
        }
        api.get(set).isProblem(404, "not-found", "set");
    }

    @Test
    void hugeContentLengthIsRefusedBeforeTheBody() throws IOException {
        exchange(api, head("PUT", element, "Content-Length: 99999999999")).isProblem(413, "body-too-large", "body");
        exchange(api, head("PUT", element, "Content-Length: 99999999999", "Expect: 100-continue"))
                .isProblem(413, "body-too-large", "body");
    }

    @Test
    void whatIsNotHttpGetsAProblemDocument() throws IOException {
        exchange(api, head("FETCH", set)).isProblem(501, "malformed-request", "");
        exchange(api, "GET / HTTP/7.0\r\n\r\n").isProblem(505, "malformed-request", "");
        exchange(api, head("GET", "/v1/sets/%zz")).isProblem(400, "malformed-request", "path");
        exchange(api, head("GET", "/" + "x".repeat(300_000))).isProblem(414, "malformed-request", "");
        exchange(api, head("GET", set, "Cookie: " + "x".repeat(10_000))).isProblem(431, "malformed-request", "");
        exchange(api, head("PUT", element, "Content-Length: many")).isProblem(400, "malformed-request", "");
        exchange(api, head("PUT", element, "Transfer-Encoding: chunked") + "zz\r\n")
                .isProblem(400, "malformed-request", "body");
    }

    @Test
    void rawPathKeepsDotsAndBracesButNotBytesBeyondAscii() throws IOException {
        api.put(set + "%7Btag%7D/elements/%2E%2E", BODY).ok();

        assertThat(exchange(api, head("GET", set + "{tag}/elements/..")).ids()).containsExactly("..");
        exchange(api, head("GET", set + "{tag}/elements/café")).isProblem(400, "malformed-request", "path");
        exchange(api, head("GET", set + "{tag}/elements?after=café")).isProblem(400, "malformed-request", "path");
    }
}
