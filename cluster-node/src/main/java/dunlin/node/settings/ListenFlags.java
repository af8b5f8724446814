package dunlin.node.settings;

import picocli.CommandLine.Option;

/** The flags that say where to listen. */
public final class ListenFlags {
    private static final String DEFAULT = " Default: ${DEFAULT-VALUE}.";

    @Option(names = "--host", paramLabel = "HOST", description = "The address to listen on." + DEFAULT)
    private String host = "127.0.0.1";

    @Option(names = "--resp-port", paramLabel = "PORT", description = "For Redis clients." + DEFAULT)
    private int respPort = 6379;

    @Option(names = "--http-port", paramLabel = "PORT", description = "For the HTTP API and the console." + DEFAULT)
    private int httpPort = 8080;

    @Option(names = "--management-port", paramLabel = "PORT", description = "For health checks and metrics." + DEFAULT)
    private int managementPort = 7626;

    @Option(names = "--cluster-port", paramLabel = "PORT", description = "For other nodes." + DEFAULT)
    private int clusterPort = 17355;

    public String host() {
        return host;
    }

    public int respPort() {
        return respPort;
    }

    public int httpPort() {
        return httpPort;
    }

    public int managementPort() {
        return managementPort;
    }

    public int clusterPort() {
        return clusterPort;
    }
}
