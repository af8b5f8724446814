package dunlin.overload;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dunlin.http.Api;
import dunlin.http.RawConnection;
import dunlin.node.NodeProcess;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** An HTTP request on a socket of its own, whose reply is read when the test chooses, or never. */
final class Post implements AutoCloseable {
    private final Socket socket = new Socket();
    private final InputStream in;

    Post(NodeProcess node, String target, String singleQuoted) throws IOException {
        // Or the kernel would take much of a reply that nobody reads.
        socket.setReceiveBufferSize(64 << 10);
        socket.connect(new InetSocketAddress(InetAddress.getLoopbackAddress(), node.httpPort()));
        socket.setSoTimeout(120_000);
        in = new BufferedInputStream(socket.getInputStream());
        String body = Api.json(singleQuoted);
        socket.getOutputStream()
                .write((RawConnection.head("POST", target, "Content-Length: " + body.length()) + body)
                        .getBytes(ISO_8859_1));
    }

    /** Says that nothing more will be sent, and goes on listening. */
    Post halfClose() throws IOException {
        socket.shutdownOutput();
        return this;
    }

    /** Reads the head of the reply, and gives its status and the length of its body. */
    Head readHead() throws IOException {
        StringBuilder text = new StringBuilder();
        while (text.indexOf("\r\n\r\n") < 0) {
            int next = in.read();
            assertThat(next).as("the byte after %s", text).isNotNegative();
            text.append((char) next);
        }
        Matcher head =
                Pattern.compile("(?s)HTTP/1.1 (\\d+).*Content-Length: (\\d+).*").matcher(text);
        assertThat(head.matches()).as(text.toString()).isTrue();
        return new Head(Integer.parseInt(head.group(1)), Integer.parseInt(head.group(2)));
    }

    /** As much of the body as comes. */
    byte[] readBody(Head head) throws IOException {
        return in.readNBytes(head.length());
    }

    record Head(int status, int length) {}

    @Override
    public void close() throws IOException {
        socket.close();
    }
}
