package dunlin.resp.command;

import com.sun.management.OperatingSystemMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.Optional;
import java.util.random.RandomGenerator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * What the operating system says about this process.
 *
 * @param resident in bytes, as is {@code peakResident}
 */
record ProcessFigures(long resident, long peakResident, double userSeconds, double systemSeconds) {
    /** Differs with each start, which is how tools notice one. */
    static final String RUN_ID = RandomGenerator.getDefault()
            .ints(5)
            .mapToObj(HexFormat.of()::toHexDigits)
            .collect(Collectors.joining());

    /** The unit of the times in /proc, on every architecture that the JDK supports. */
    private static final double TICKS_PER_SECOND = 100;

    /** Empty on a system that has no /proc. */
    static Optional<ProcessFigures> read() {
        try {
            String status = Files.readString(Path.of("/proc/self/status"), StandardCharsets.ISO_8859_1);
            String stat = Files.readString(Path.of("/proc/self/stat"), StandardCharsets.ISO_8859_1);
            String[] afterName = stat.substring(stat.lastIndexOf(')') + 2).split(" ", -1);
            return Optional.of(new ProcessFigures(
                    bytes(status, "VmRSS"),
                    bytes(status, "VmHWM"),
                    Long.parseLong(afterName[11]) / TICKS_PER_SECOND,
                    Long.parseLong(afterName[12]) / TICKS_PER_SECOND));
        } catch (IOException _) {
            return Optional.empty();
        }
    }

    static long systemMemory() {
        return ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class).getTotalMemorySize();
    }

    private static long bytes(String status, String field) {
        Matcher line = Pattern.compile(field + ":\\s*(\\d+) kB").matcher(status);
        return line.find() ? Long.parseLong(line.group(1)) << 10 : 0;
    }
}
