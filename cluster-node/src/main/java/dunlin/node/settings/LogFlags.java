package dunlin.node.settings;

import dunlin.node.log.Logging;
import java.util.List;
import picocli.CommandLine.Option;

/** The flags that say what is logged, and how. */
public final class LogFlags {
    @Option(names = "--log-level", paramLabel = "LEVEL", description = "error, warn, info or debug. Default: info.")
    Logging.Verbosity verbosity = Logging.Verbosity.INFO;

    @Option(
            names = "--log-format",
            paramLabel = "FORMAT",
            description = "text, or json for one object a line. Default: text.")
    Logging.Format format = Logging.Format.TEXT;

    public void apply() {
        Logging.set(verbosity, format);
    }

    /** Gives another process the same settings. */
    public List<String> asArguments() {
        return List.of("--log-level=" + verbosity, "--log-format=" + format);
    }
}
