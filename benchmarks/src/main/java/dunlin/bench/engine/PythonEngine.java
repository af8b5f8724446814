package dunlin.bench.engine;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dunlin.diskann.Vector;
import java.io.BufferedOutputStream;
import java.io.BufferedReader;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Mode;

/** A peer in a Python process that times its own calls. */
final class PythonEngine implements Engine {
    private static final int M = 16;
    private static final int BUILD_EFFORT = 200;

    /** A script among the resources, and what it takes besides the data. Each mode has the further arguments of its searches. */
    record Peer(String module, List<Integer> settings, Map<String, String> modes) {
        static Peer hnswlib() {
            return new Peer("hnswlib", List.of(M, BUILD_EFFORT), Map.of("hnswlib M " + M + ", ef " + BUILD_EFFORT, ""));
        }

        /** Each refinement is a multiple of the results, which get their exact scores. A call has so many queries. */
        static Peer faiss(int dimensionsPerNibble, List<Integer> refinements, int batch) {
            Map<String, String> modes = new LinkedHashMap<>();
            refinements.forEach(factor -> modes.put(
                    "Faiss, a nibble for %d dimensions, refining %d".formatted(dimensionsPerNibble, factor * COUNT),
                    " " + factor + " " + batch));
            return new Peer("faiss", List.of(dimensionsPerNibble), modes);
        }
    }

    private final Peer peer;
    private final String python;
    private final Process process;
    private final BufferedReader replies;
    private final BufferedWriter commands;

    /** Takes an interpreter that can import the peer and NumPy. */
    PythonEngine(Peer peer, List<float[]> base, List<float[]> queries, Path folder, String python) throws IOException {
        this.peer = peer;
        this.python = python;
        String name = "drive_" + peer.module() + ".py";
        Path script = Files.createDirectories(folder).resolve(name);
        try (InputStream source = requireNonNull(getClass().getResourceAsStream(name))) {
            Files.copy(source, script);
        }
        List<String> command = new ArrayList<>(List.of(python, script.toString()));
        Stream.concat(Stream.of(base.getFirst().length, COUNT, BUILD_THREADS), peer.settings().stream())
                .forEach(number -> command.add(number.toString()));
        command.add(write(base, folder.resolve("base")));
        command.add(write(queries, folder.resolve("queries")));
        process = new ProcessBuilder(command)
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        replies = process.inputReader(UTF_8);
        commands = process.outputWriter(UTF_8);
    }

    @Override
    public double build() throws IOException {
        return Double.parseDouble(ask("build").getFirst());
    }

    @Override
    public List<Mode> modes() {
        return peer.modes().entrySet().stream()
                .map(mode -> new Mode(mode.getKey(), effort -> search(effort + mode.getValue())))
                .toList();
    }

    @Override
    public void close() {
        process.destroyForcibly();
    }

    private Answers search(String arguments) throws IOException {
        List<String> reply = ask("search " + arguments);
        int[][] rows = new int[(reply.size() - 1) / COUNT][COUNT];
        for (int i = 1; i < reply.size(); i++) {
            rows[(i - 1) / COUNT][(i - 1) % COUNT] = Integer.parseInt(reply.get(i));
        }
        return new Answers(List.of(rows), Double.parseDouble(reply.getFirst()));
    }

    private List<String> ask(String command) throws IOException {
        String ended = python + " ended without an answer; it must be able to import numpy and " + peer.module();
        try {
            commands.write(command + "\n");
            commands.flush();
        } catch (IOException e) {
            throw new IOException(ended, e);
        }
        String reply = replies.readLine();
        if (reply == null) {
            throw new IOException(ended);
        }
        return List.of(reply.split(" ", -1));
    }

    private static String write(List<float[]> rows, Path file) throws IOException {
        try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(file))) {
            for (float[] row : rows) {
                out.write(Vector.of(row).toLittleEndian());
            }
        }
        return file.toString();
    }
}
