package dunlin.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Runs copies of both launchers in a small project, with scripts in place of Maven and the JDK, since a real build
 * inside the build would take minutes. {@code .ci/run} drives them with the real ones.
 */
class LauncherTest {
    private Path folder;
    private Path project;
    private Path source;
    private Path launcher;
    private final Map<String, String> variables = new HashMap<>();

    private record Outcome(long pid, int status, String output) {}

    @BeforeEach
    void makeProject(@TempDir Path temporary) throws IOException {
        folder = temporary.toRealPath();
        project = folder.resolve("my project");
        source = project.resolve("cluster-node/src/main/Source.java");
        for (String file : "pom.xml .mvn/jvm.config config/jvm.options cluster-node/pom.xml docs/a.md README.md LICENSE"
                .split(" ", -1)) {
            write(project.resolve(file), "");
        }
        write(project.resolve("clients/java/pom.xml"), "");
        write(source, "");
        for (String script : List.of("dunlin", "packaging/dunlin", "packaging/launch.sh")) {
            write(
                    project.resolve(script),
                    Files.readString(NodeProcess.projectRoot().resolve(script)));
        }
        launcher = project.resolve("dunlin");
        write(folder.resolve("bin/mvn"), """
                #!/bin/sh
                echo "$*" >>"$BUILDS"
                grep -q broken cluster-node/src/main/Source.java && echo "does not compile" && exit 1
                mkdir -p target dunlin-1/bin dunlin-1/lib && touch dunlin-1/lib/cluster-node-1.jar
                cp packaging/dunlin dunlin-1/bin && cp packaging/launch.sh dunlin-1/lib
                [ ! -d docs ] || cp -R docs dunlin-1
                case "$*" in *format=tar.gz*) format=tar.gz ;; *) format=tar ;; esac
                tar -cf target/dunlin-1.$format dunlin-1
                """);
        // Only the tools that the launcher needs, so that the machine's own JDK is out of sight.
        for (String tool : "bash cat chmod cmp cp find flock git grep ln mkdir mktemp mv readlink rm sed tail tar touch"
                .split(" ", -1)) {
            Optional<Path> real = Stream.of(System.getenv("PATH").split(":"))
                    .map(directory -> Path.of(directory, tool))
                    .filter(Files::isExecutable)
                    .findFirst();
            if (real.isPresent()) {
                Files.createSymbolicLink(folder.resolve("bin").resolve(tool), real.get());
            }
        }
        variables.put("PATH", folder.resolve("bin").toString());
        variables.put("BUILDS", Files.createFile(folder.resolve("builds")).toString());
        variables.put("JAVA_HOME", jdk("old", "17.0.2").toString());
        variables.put("DUNLIN_JDK_FOLDERS", folder.resolve("all jdks").toString());
    }

    @Test
    void withoutJdk25ItSaysHowToGetOne() throws IOException {
        Outcome outcome = finish(launch("serve"));
        assertThat(outcome.status()).isEqualTo(1);
        assertThat(outcome.output()).hasLineCount(1).contains("JDK 25", "JAVA_HOME");
    }

    @Test
    void itPrefersJavaHomeThenPathThenTheUsualFolders() throws IOException {
        jdk("usual", "25.0.1");
        assertThat(finish(launch("serve")).output()).contains("jdk usual");
        Files.createSymbolicLink(
                folder.resolve("bin/java"), jdk("z-path", "26-ea").resolve("bin/java"));
        assertThat(finish(launch("serve")).output()).contains("jdk z-path");
        variables.put("JAVA_HOME", jdk("z-home", "25").toString());
        assertThat(finish(launch("serve")).output()).contains("jdk z-home");
    }

    @Test
    void itBecomesTheJvmInTheCallersFolderWithTheArgumentsIntact() throws IOException {
        jdk("new", "25");
        variables.put("DUNLIN_JAVA_OPTS", "-Xmx512m  -Da=*");
        Outcome outcome = finish(launch("serve", "--data", "my data"));
        assertThat(outcome.output())
                .contains("pid " + outcome.pid() + " in " + folder + "\n")
                .contains("<-Xmx512m><-Da=*>", "<dunlin.node.Main><serve><--data><my data>");
    }

    @Test
    void itBuildsOnlyWhenASourceIsNewerAndNeverRunsAFailedBuild() throws IOException {
        jdk("new", "25");
        finish(launch("serve"));
        finish(launch("serve"));
        assertThat(Files.readAllLines(folder.resolve("builds"))).hasSize(1);

        write(source, "broken");
        Files.setLastModifiedTime(source, FileTime.from(Instant.now().plusSeconds(5)));
        Outcome outcome = finish(launch("serve"));
        assertThat(outcome.status()).isEqualTo(1);
        assertThat(outcome.output()).contains("does not compile").doesNotContain("jdk new");
    }

    @Test
    void severalAtOnceAllStart() throws IOException {
        jdk("new", "25");
        for (Process process : List.of(launch("serve"), launch("serve"), launch("serve"))) {
            assertThat(finish(process).output()).contains("cluster-node-1.jar><dunlin.node.Main>");
        }
    }

    @Test
    void testRunsTheChecksOnACleanBuild() throws IOException {
        jdk("new", "25");
        assertThat(finish(launch("test")).status()).isZero();
        assertThat(folder.resolve("builds")).content().contains("-Pchecks clean verify");
    }

    @Test
    void thePackageRunsWithoutTheProjectOrMavenThroughALink() throws IOException {
        jdk("new", "25");
        Path home = install();
        Outcome outcome = finish(launch("serve", "--data", "my data"));
        assertThat(outcome.output())
                .contains("pid " + outcome.pid() + " in " + folder + "\n")
                .endsWith("<@%s/config/jvm.options><-Ddunlin.checkout=false><-cp><%s/lib/cluster-node-1.jar>"
                                .formatted(home, home)
                        + "<dunlin.node.Main><serve><--data><my data>");
        assertThat(home.resolve("docs/a.md")).exists();

        variables.put("DUNLIN_JDK_FOLDERS", folder.resolve("nowhere").toString());
        assertThat(finish(launch("serve")).output()).hasLineCount(1).contains("JDK 25", "JAVA_HOME");
    }

    @Test
    void prepareKeepsOnlyTheArchiveOfARehearsalThatEndedWell() throws IOException {
        jdk("new", "25");
        Path lib = install().resolve("lib");
        variables.put("REHEARSAL_STATUS", "1");
        assertThat(finish(launch("prepare")).status()).isEqualTo(1);
        assertThat(lib.toFile().list()).containsOnly("cluster-node-1.jar", "launch.sh");

        variables.remove("REHEARSAL_STATUS");
        assertThat(finish(launch("prepare")).status()).isZero();
        assertThat(lib.toFile().list()).containsOnly("cluster-node-1.jar", "launch.sh", "classes.jsa");
        assertThat(finish(launch("serve")).output()).contains("<-XX:SharedArchiveFile=" + lib + "/classes.jsa>");
    }

    @Test
    void clientsAndNodesOnFewCoresGetTheSerialCollectorAndNeverASecondOne() throws IOException {
        jdk("new", "25");
        assertThat(finish(launch("status")).output()).contains("SerialGC");
        assertThat(finish(launch("cluster")).output()).as("without nproc").doesNotContain("SerialGC");

        write(folder.resolve("bin/nproc"), "#!/bin/sh\necho \"${OMP_NUM_THREADS:-$CORES}\"\n");
        variables.putAll(Map.of("CORES", "12", "OMP_NUM_THREADS", "1"));
        assertThat(finish(launch("serve")).output()).doesNotContain("SerialGC");
        variables.put("CORES", "2");
        assertThat(finish(launch("serve")).output()).contains("SerialGC").doesNotContain("-Xmn");

        variables.put("DUNLIN_JAVA_OPTS", "-XX:+UseZGC");
        assertThat(finish(launch("status")).output()).doesNotContain("SerialGC");
        assertThat(finish(launch("serve")).output()).doesNotContain("SerialGC");
    }

    @Test
    void releaseCheckSaysWhyItCannotFindTheReleasedCommit() throws IOException {
        jdk("new", "25");
        assertThat(finish(launch("release-check")).output()).hasLineCount(1).contains("is no git clone");
        assertThat(finish(launch("kubernetes-check")).output()).contains("kubernetes-check builds", "is no git clone");
        finish(new ProcessBuilder("git", "init", project.toString()).start());
        assertThat(finish(launch("release-check")).output()).hasLineCount(1).contains("does not have it");
        write(project.resolve(".git/shallow"), "0".repeat(39) + "1\n");
        Outcome shallow = finish(launch("release-check"));
        assertThat(shallow.status()).isOne();
        assertThat(shallow.output()).hasLineCount(1).contains("git fetch --unshallow");
    }

    /** Unpacks what {@code package} makes, takes the project and Maven away, and links to the package's launcher. */
    private Path install() throws IOException {
        Path tarball = project.resolve("target/dunlin-1.tar.gz");
        assertThat(finish(launch("package")).output()).endsWith("\n" + tarball + "\n");
        Path apps = Files.createDirectory(folder.resolve("my apps"));
        assertThat(finish(new ProcessBuilder("tar", "-C", apps.toString(), "-xf", tarball.toString()).start())
                        .status())
                .isZero();
        Files.move(project, folder.resolve("gone"));
        Files.delete(folder.resolve("bin/mvn"));
        launcher = Files.createSymbolicLink(folder.resolve("bin/dunlin"), Path.of("../my apps/dunlin-1/bin/dunlin"));
        return apps.resolve("dunlin-1");
    }

    private Path jdk(String name, String version) throws IOException {
        Path home = folder.resolve("all jdks").resolve(name);
        write(home.resolve("release"), "JAVA_VERSION=\"" + version + "\"\n");
        write(home.resolve("bin/javac"), "");
        write(home.resolve("bin/java"), """
                #!/bin/sh
                echo "jdk NAME pid $$ in $(pwd)"
                printf '<%s>' "$@"
                case $2 in -XX:ArchiveClassesAtExit=*) touch "${2#*=}" && exit "${REHEARSAL_STATUS:-0}" ;; esac
                """.replace("NAME", name));
        return home;
    }

    private Process launch(String... arguments) throws IOException {
        var builder = new ProcessBuilder(launcher.toString());
        builder.command().addAll(List.of(arguments));
        builder.environment().clear();
        builder.environment().putAll(variables);
        return builder.directory(folder.toFile()).redirectErrorStream(true).start();
    }

    private static Outcome finish(Process process) throws IOException {
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        return new Outcome(process.pid(), process.onExit().join().exitValue(), output);
    }

    private static void write(Path file, String text) throws IOException {
        Files.createDirectories(file.getParent());
        Files.writeString(file, text);
        Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rwxr-xr-x"));
    }
}
