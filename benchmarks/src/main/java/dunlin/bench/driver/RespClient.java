package dunlin.bench.driver;

import static java.nio.charset.StandardCharsets.UTF_8;

import dunlin.bench.data.Truth;
import dunlin.bench.measure.BenchFailure;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;

/** One RESP2 connection that pipelines, and takes little of the cores that it shares with the node. For one thread. */
public final class RespClient implements Closeable {
    private static final int PATIENCE_MILLIS = 600_000;
    private static final byte[] END = {'\r', '\n'};

    private final Socket socket = new Socket();
    private final DataInputStream in;
    private final OutputStream out;

    RespClient(InetSocketAddress address) throws IOException {
        try {
            socket.connect(address, 10_000);
        } catch (IOException e) {
            socket.close();
            throw new BenchFailure(
                    "cannot connect to " + address.getHostString() + ":" + address.getPort() + ": " + e, e);
        }
        socket.setTcpNoDelay(true);
        socket.setSoTimeout(PATIENCE_MILLIS);
        in = new DataInputStream(new BufferedInputStream(socket.getInputStream(), 1 << 16));
        out = new BufferedOutputStream(socket.getOutputStream(), 1 << 16);
    }

    /** Queues a command. A {@code float[]} goes as an FP32 blob, and anything else as its text. */
    public void send(Object... arguments) throws IOException {
        out.write(encode(arguments));
    }

    public static byte[] encode(Object... arguments) {
        var command = new ByteArrayOutputStream();
        command.writeBytes(("*" + arguments.length + "\r\n").getBytes(UTF_8));
        for (Object argument : arguments) {
            byte[] bytes = argument instanceof float[] vector
                    ? blob(vector)
                    : argument.toString().getBytes(UTF_8);
            command.writeBytes(("$" + bytes.length + "\r\n").getBytes(UTF_8));
            command.writeBytes(bytes);
            command.writeBytes(END);
        }
        return command.toByteArray();
    }

    /** Sends a command that was {@link #encode}d, and gives its reply. */
    public Object exchange(byte[] command) throws IOException {
        out.write(command);
        return receive();
    }

    /** The next reply: a String, a Long or a List. Nil is an empty list, and an error is thrown. */
    public Object receive() throws IOException {
        flush();
        return reply();
    }

    public void flush() throws IOException {
        out.flush();
    }

    /** Lets this connection's reads go to replicas. */
    public void readFromReplicas() throws IOException {
        call("READONLY");
    }

    public Object call(Object... arguments) throws IOException {
        send(arguments);
        return receive();
    }

    /** The nearest rows, in a set whose elements are named by their row. */
    public int[] search(String key, float[] query, int effort) throws IOException {
        return rows(call("VSIM", key, "FP32", query, "COUNT", Truth.COUNT, "EF", effort));
    }

    public static int[] rows(Object names) {
        return ((List<?>) names)
                .stream().mapToInt(name -> Integer.parseInt((String) name)).toArray();
    }

    public long size(String key) throws IOException {
        return (Long) call("VCARD", key);
    }

    /** Elements that are not linked yet. Redis links as it adds, and has no such field. */
    public long pending(String key) throws IOException {
        List<?> fields = (List<?>) call("VINFO", key);
        int at = fields.indexOf("pending");
        return at < 0 ? 0 : (Long) fields.get(at + 1);
    }

    public String info(String section, String field) throws IOException {
        return ((String) call("INFO", section))
                .lines()
                .filter(line -> line.startsWith(field + ":"))
                .map(line -> line.substring(field.length() + 1))
                .findFirst()
                .orElseThrow(() -> new BenchFailure("the server's INFO has no " + field));
    }

    public long usedMemory() throws IOException {
        return Long.parseLong(info("memory", "used_memory"));
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }

    /** As {@link #receive}, but it leaves the sending side alone, so that a second thread may have that. */
    public Object reply() throws IOException {
        int kind = next(in);
        return switch (kind) {
            case '+' -> line(in);
            case ':' -> Long.valueOf(line(in));
            case '$' -> bulk(Integer.parseInt(line(in)));
            case '*' -> array(Integer.parseInt(line(in)));
            case '-' -> throw new BenchFailure("the server refused a command: " + line(in));
            default -> throw new BenchFailure("the server does not speak RESP2");
        };
    }

    private Object bulk(int length) throws IOException {
        if (length < 0) {
            return List.of();
        }
        byte[] bytes = new byte[length + END.length];
        in.readFully(bytes);
        return new String(bytes, 0, length, UTF_8);
    }

    private List<Object> array(int length) throws IOException {
        List<Object> items = new ArrayList<>();
        for (int i = 0; i < length; i++) {
            items.add(reply());
        }
        return items;
    }

    /** Reads up to and past a CRLF. */
    public static String line(InputStream in) throws IOException {
        var text = new StringBuilder();
        for (int c = next(in); c != '\r'; c = next(in)) {
            text.append((char) c);
        }
        next(in);
        return text.toString();
    }

    private static int next(InputStream in) throws IOException {
        int c = in.read();
        if (c < 0) {
            throw new IOException("the server closed the connection");
        }
        return c;
    }

    public static byte[] blob(float[] vector) {
        ByteBuffer bytes = ByteBuffer.allocate(vector.length * Float.BYTES).order(ByteOrder.LITTLE_ENDIAN);
        bytes.asFloatBuffer().put(vector);
        return bytes.array();
    }
}
