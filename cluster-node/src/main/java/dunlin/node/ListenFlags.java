package dunlin.node;

import picocli.CommandLine.Option;

/** The flags that say where to listen. */
final class ListenFlags {
    private static final String DEFAULT = " Default: ${DEFAULT-VALUE}.";

    @Option(names = "--host", paramLabel = "HOST", description = "The address to listen on." + DEFAULT)
    String host = "127.0.0.1";

    @Option(names = "--resp-port", paramLabel = "PORT", description = "For Redis clients." + DEFAULT)
    int respPort = 6379;

    @Option(names = "--http-port", paramLabel = "PORT", description = "For the HTTP API and the console." + DEFAULT)
    int httpPort = 8080;

    @Option(names = "--management-port", paramLabel = "PORT", description = "For health checks and metrics." + DEFAULT)
    int managementPort = 7626;

    @Option(names = "--cluster-port", paramLabel = "PORT", description = "For other nodes." + DEFAULT)
    int clusterPort = 17355;
}
