package dunlin.bench.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import dunlin.bench.data.Truth;
import dunlin.bench.driver.HttpApi;
import dunlin.bench.driver.RespClient;
import dunlin.bench.measure.BenchFailure;
import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.net.Socket;
import java.net.URI;
import java.util.Base64;

/** One kept-alive connection that sends prepared searches. It is as plain as {@link RespClient}, to cost as little. */
final class HttpSearches implements Closeable {
    private static final String LENGTH = "content-length:";

    private final Socket socket;
    private final InputStream in;

    HttpSearches(URI base) throws IOException {
        socket = new Socket(base.getHost(), base.getPort());
        socket.setTcpNoDelay(true);
        socket.setSoTimeout(60_000);
        in = new BufferedInputStream(socket.getInputStream());
    }

    static byte[] encode(URI base, String key, float[] query, int effort) {
        String body = "{\"vector\":\"%s\",\"count\":%s,\"ef\":%s}"
                .formatted(Base64.getEncoder().encodeToString(RespClient.blob(query)), Truth.COUNT, effort);
        return String.join(
                        "\r\n",
                        "POST /v1/sets/" + key + "/search HTTP/1.1",
                        "Host: " + base.getAuthority(),
                        "Content-Type: application/json",
                        "Content-Length: " + body.length(),
                        "",
                        body)
                .getBytes(UTF_8);
    }

    static int[] rows(byte[] body) throws IOException {
        return HttpApi.JSON
                .readTree(body)
                .required("results")
                .valueStream()
                .mapToInt(hit -> Integer.parseInt(hit.required("id").asText()))
                .toArray();
    }

    /** Gives the body of the reply. */
    byte[] exchange(byte[] request) throws IOException {
        socket.getOutputStream().write(request);
        String status = RespClient.line(in);
        int length = 0;
        for (String header = RespClient.line(in); !header.isEmpty(); header = RespClient.line(in)) {
            if (header.regionMatches(true, 0, LENGTH, 0, LENGTH.length())) {
                length = Integer.parseInt(header.substring(LENGTH.length()).strip());
            }
        }
        byte[] body = in.readNBytes(length);
        if (!status.startsWith("HTTP/1.1 200") || length == 0) {
            throw new BenchFailure("a search was answered with " + status + ": " + new String(body, UTF_8));
        }
        return body;
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }
}
