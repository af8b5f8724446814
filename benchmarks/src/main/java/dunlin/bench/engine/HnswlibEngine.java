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
import java.util.List;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Mode;

/** hnswlib, in a Python process that times its own calls. */
final class HnswlibEngine implements Engine {
    private static final int M = 16;
    private static final int BUILD_EFFORT = 200;

    private final String python;
    private final Process process;
    private final BufferedReader replies;
    private final BufferedWriter commands;

    /** Takes an interpreter that can import hnswlib and NumPy. */
    HnswlibEngine(List<float[]> base, List<float[]> queries, Path folder, String python) throws IOException {
        this.python = python;
        Path script = Files.createDirectories(folder).resolve("drive_hnswlib.py");
        try (InputStream source = requireNonNull(getClass().getResourceAsStream("drive_hnswlib.py"))) {
            Files.copy(source, script);
        }
        List<String> command = new ArrayList<>(List.of(python, script.toString()));
        IntStream.of(base.getFirst().length, COUNT, BUILD_THREADS, M, BUILD_EFFORT)
                .forEach(number -> command.add(Integer.toString(number)));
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
        return List.of(new Mode("hnswlib M " + M + ", ef " + BUILD_EFFORT, this::search));
    }

    @Override
    public void close() {
        process.destroyForcibly();
    }

    private Answers search(int effort) throws IOException {
        List<String> reply = ask("search " + effort);
        int[][] rows = new int[(reply.size() - 1) / COUNT][COUNT];
        for (int i = 1; i < reply.size(); i++) {
            rows[(i - 1) / COUNT][(i - 1) % COUNT] = Integer.parseInt(reply.get(i));
        }
        return new Answers(List.of(rows), Double.parseDouble(reply.getFirst()));
    }

    private List<String> ask(String command) throws IOException {
        String ended = python + " ended without an answer; it must be able to import hnswlib and numpy";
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
