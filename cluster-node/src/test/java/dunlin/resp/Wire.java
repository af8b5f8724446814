package dunlin.resp;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.stream.Collectors;

/** A bare socket to the RESP port. A character stands for one byte, and words are separated by single spaces. */
public final class Wire implements AutoCloseable {
    private static final int TIMEOUT_MILLIS = 60_000;

    private final Socket socket;
    private final InputStream in;
    private final OutputStream out;

    public Wire(int port) throws IOException {
        socket = new Socket(InetAddress.getLoopbackAddress(), port);
        socket.setSoTimeout(TIMEOUT_MILLIS);
        socket.setTcpNoDelay(true);
        in = new BufferedInputStream(socket.getInputStream());
        out = new BufferedOutputStream(socket.getOutputStream(), 1 << 16);
    }

    public static String freshKey() {
        return "resp-" + UUID.randomUUID();
    }

    public static String encode(List<String> words) {
        return words.stream()
                .map(word -> "$" + word.length() + "\r\n" + word + "\r\n")
                .collect(Collectors.joining("", "*" + words.size() + "\r\n", ""));
    }

    /** Queues bytes, which go out no later than the next read. */
    public Wire sendRaw(String bytes) throws IOException {
        out.write(bytes.getBytes(ISO_8859_1));
        return this;
    }

    public Wire sendWords(String... words) throws IOException {
        return sendRaw(encode(List.of(words)));
    }

    public Wire send(String... commands) throws IOException {
        for (String command : commands) {
            sendWords(command.split(" ", -1));
        }
        return this;
    }

    public Frame ask(String command) throws IOException {
        return send(command).read();
    }

    public String call(String command) throws IOException {
        return ask(command).toString();
    }

    /** Sends the commands as one pipeline, and returns their replies. */
    public List<String> callAll(String... commands) throws IOException {
        return send(commands).read(commands.length);
    }

    public void flush() throws IOException {
        out.flush();
    }

    public void halfClose() throws IOException {
        flush();
        socket.shutdownOutput();
    }

    public List<String> read(int count) throws IOException {
        List<String> replies = new ArrayList<>();
        while (replies.size() < count) {
            replies.add(read().toString());
        }
        return replies;
    }

    public List<String> readUntilClosed() throws IOException {
        flush();
        List<String> replies = new ArrayList<>();
        for (in.mark(1); in.read() >= 0; in.mark(1)) {
            in.reset();
            replies.add(read().toString());
        }
        return replies;
    }

    public Frame read() throws IOException {
        flush();
        String line = readLine();
        char type = line.charAt(0);
        String text = line.substring(1);
        if (type == '_' || (text.equals("-1") && (type == '$' || type == '*'))) {
            return new Frame(type, "nil", List.of());
        }
        List<Frame> items = new ArrayList<>();
        if (type == '$' || type == '=') {
            text = new String(in.readNBytes(Integer.parseInt(text)), ISO_8859_1);
            assertThat(readLine()).isEmpty();
        } else if ("*%~".indexOf(type) >= 0) {
            for (int left = Integer.parseInt(text) * (type == '%' ? 2 : 1); left > 0; left--) {
                items.add(read());
            }
        }
        return new Frame(type, text, items);
    }

    private String readLine() throws IOException {
        StringBuilder line = new StringBuilder();
        for (int next = in.read(); next != '\n'; next = in.read()) {
            if (next < 0) {
                throw new EOFException("the node closed the connection");
            }
            line.append((char) next);
        }
        return line.substring(0, line.length() - 1);
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }
}
