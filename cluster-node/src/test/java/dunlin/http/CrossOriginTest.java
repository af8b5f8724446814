package dunlin.http;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The requests that a page of another site can have a browser send to a node without a key. */
class CrossOriginTest {
    private static final String BODY = Api.json("{'elements':[{'id':'a','vector':[1,0]}]}");

    private final Api api = Api.shared();
    private final String set = Api.newSet();

    @ParameterizedTest
    @ValueSource(strings = {"https://shop.example", "null", "http://localhost:1", "http://localhost.shop.example"})
    void otherOriginCannotWrite(String origin) throws IOException {
        post("localhost", "Origin: " + origin, "Sec-Fetch-Site: cross-site").isProblem(403, "cross-origin", "Origin");
        post("localhost", "Origin: " + origin).isProblem(403, "cross-origin", "Origin");
        assertThat(api.get(set).status()).isEqualTo(404);
    }

    @ParameterizedTest
    @ValueSource(strings = {"shop.example", "shop.example:8080", "127.0.0.1.shop.example", "localhost.shop.example"})
    void nameThatWasPointedAtLoopbackCannotWrite(String host) throws IOException {
        post(host, "Origin: http://" + host, "Sec-Fetch-Site: same-origin").isProblem(403, "cross-origin", "Host");
        assertThat(api.get(set).status()).isEqualTo(404);
    }

    @ParameterizedTest
    @ValueSource(strings = {"localhost:8080", "127.0.0.1:8080", "[::1]:8080", "dunlin.localhost"})
    void ownPageCanWrite(String host) throws IOException {
        post(host, "Origin: http://" + host).ok();
        assertThat(api.get(set + "/elements").ids()).containsExactly("a");
    }

    @Test
    void preflightIsNotGranted() throws IOException {
        Answer answer = RawConnection.exchange(
                api,
                RawConnection.head(
                        "OPTIONS", set, "Origin: https://shop.example", "Access-Control-Request-Method: DELETE"));
        answer.isProblem(403, "cross-origin", "Origin");
        assertThat(answer.headers().keySet()).noneMatch(name -> name.startsWith("access-control"));
    }

    private Answer post(String host, String... headers) throws IOException {
        String head = RawConnection.head("POST", set + "/elements", headers)
                .replace(
                        "Host: localhost",
                        "Host: " + host + "\r\nContent-Type: application/json\r\nContent-Length: " + BODY.length());
        return RawConnection.exchange(api, head + BODY);
    }
}
