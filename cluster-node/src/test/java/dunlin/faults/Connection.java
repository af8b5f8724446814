package dunlin.faults;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;

/** A RESP2 connection that never retries, so that each command is sent once. For one thread at a time. */
final class Connection implements AutoCloseable {
    /** Longer than a node holds a command during a failover. */
    private static final int REPLY_MILLIS = 40_000;

    private static final int CONNECT_MILLIS = 2_000;

    private final Socket socket = new Socket();
    private final InputStream in;

    sealed interface Reply {}

    /** The strings and numbers of a reply, of which nil has none. */
    record Values(List<String> items) implements Reply {}

    record Refusal(String message) implements Reply {}

    Connection(Member member, boolean readOnly) throws IOException {
        try {
            socket.connect(member.resp(), CONNECT_MILLIS);
            socket.setSoTimeout(REPLY_MILLIS);
            socket.setTcpNoDelay(true);
            in = new BufferedInputStream(socket.getInputStream());
            if (readOnly) {
                askAll(List.of(List.of("READONLY")));
            }
        } catch (IOException e) {
            socket.close();
            throw e;
        }
    }

    void send(List<List<String>> commands) throws IOException {
        var text = new StringBuilder();
        for (List<String> words : commands) {
            text.append('*').append(words.size()).append("\r\n");
            words.forEach(word -> text.append('$')
                    .append(word.length())
                    .append("\r\n")
                    .append(word)
                    .append("\r\n"));
        }
        socket.getOutputStream().write(text.toString().getBytes(ISO_8859_1));
    }

    /** Sends one pipeline, and takes an error reply for a failure of the connection. */
    List<List<String>> askAll(List<List<String>> commands) throws IOException {
        send(commands);
        return readValues(commands.size());
    }

    Reply read() throws IOException {
        String line = readLine();
        String rest = line.substring(1);
        return switch (line.charAt(0)) {
            case '-' -> new Refusal(rest);
            case '$' -> new Values(rest.equals("-1") ? List.of() : List.of(readLine()));
            case '*' ->
                new Values(readValues(Integer.parseInt(rest)).stream()
                        .flatMap(List::stream)
                        .toList());
            default -> new Values(List.of(rest));
        };
    }

    /** Takes an error reply for a failure of the connection. */
    List<List<String>> readValues(int count) throws IOException {
        List<List<String>> replies = new ArrayList<>();
        while (replies.size() < count) {
            switch (read()) {
                case Values(List<String> items) -> replies.add(items);
                case Refusal(String message) -> throw new IOException(message);
            }
        }
        return replies;
    }

    /** Also reads a bulk string, since the harness stores no line breaks. */
    private String readLine() throws IOException {
        var line = new StringBuilder();
        for (int next = in.read(); next != '\n'; next = in.read()) {
            if (next < 0) {
                throw new EOFException("the node closed the connection");
            }
            line.append((char) next);
        }
        return line.substring(0, line.length() - 1);
    }

    @Override
    public void close() {
        try {
            socket.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
