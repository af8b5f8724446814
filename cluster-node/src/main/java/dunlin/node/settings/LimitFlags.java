package dunlin.node.settings;

import dunlin.persistence.SetKey;
import dunlin.persistence.StartFailure;
import dunlin.service.Limits;
import picocli.CommandLine.Option;

/** A flag for each of the {@link Limits}. */
public final class LimitFlags {
    private static final String DEFAULT = " Default: ${DEFAULT-VALUE}.";

    /** Whatever has this size must fit in one array, with room for what frames it. */
    private static final int LARGEST_ARRAY = 1 << 30;

    @Option(names = "--max-dimensions", paramLabel = "N", description = "Components of a vector." + DEFAULT)
    int dimensions = Limits.DEFAULT.dimensions();

    @Option(names = "--max-key-bytes", paramLabel = "SIZE", description = "The name of a set." + DEFAULT)
    Size keyBytes = new Size(Limits.DEFAULT.keyBytes());

    @Option(names = "--max-name-bytes", paramLabel = "SIZE", description = "The name of an element." + DEFAULT)
    Size nameBytes = new Size(Limits.DEFAULT.nameBytes());

    @Option(names = "--max-attribute-bytes", paramLabel = "SIZE", description = "An element's attributes." + DEFAULT)
    Size attributeBytes = new Size(Limits.DEFAULT.attributeBytes());

    @Option(
            names = "--max-request-bytes",
            paramLabel = "SIZE",
            description = "A command, a transaction or an HTTP body." + DEFAULT)
    Size requestBytes = new Size(Limits.DEFAULT.requestBytes());

    @Option(names = "--max-count", paramLabel = "N", description = "Results of a search or a sample." + DEFAULT)
    int count = Limits.DEFAULT.count();

    @Option(names = "--max-effort", paramLabel = "N", description = "EF and FILTER-EF." + DEFAULT)
    int effort = Limits.DEFAULT.effort();

    @Option(names = "--max-filter-bytes", paramLabel = "SIZE", description = "The text of a filter." + DEFAULT)
    Size filterBytes = new Size(Limits.DEFAULT.filterBytes());

    @Option(names = "--max-filter-depth", paramLabel = "N", description = "Nesting of a filter." + DEFAULT)
    int filterDepth = Limits.DEFAULT.filterDepth();

    @Option(names = "--max-json-depth", paramLabel = "N", description = "Nesting of attributes." + DEFAULT)
    int jsonDepth = Limits.DEFAULT.jsonDepth();

    @Option(names = "--max-connections", paramLabel = "N", description = "Clients of each of the two APIs." + DEFAULT)
    int connections = Limits.DEFAULT.connections();

    @Option(
            names = "--max-output-bytes",
            paramLabel = "SIZE",
            description = "Replies that one client has not read." + DEFAULT)
    Size outputBytes = new Size(Limits.DEFAULT.outputBytes());

    /** The ceilings are what the code behind each limit is known to bear. */
    public Limits limits() {
        return new Limits(
                within("--max-dimensions", dimensions, 65_536),
                (int) within("--max-key-bytes", keyBytes, SetKey.MAX_BYTES),
                (int) within("--max-name-bytes", nameBytes, 16 << 20),
                (int) within("--max-attribute-bytes", attributeBytes, 256 << 20),
                (int) within("--max-request-bytes", requestBytes, LARGEST_ARRAY),
                within("--max-count", count, 100_000_000),
                within("--max-effort", effort, 100_000_000),
                (int) within("--max-filter-bytes", filterBytes, 16 << 20),
                within("--max-filter-depth", filterDepth, 256),
                within("--max-json-depth", jsonDepth, 512),
                within("--max-connections", connections, 1_000_000),
                within("--max-output-bytes", outputBytes, 1L << 40));
    }

    private static int within(String flag, int value, int ceiling) {
        if (value < 1 || value > ceiling) {
            throw new StartFailure(flag + " must be from 1 to " + ceiling + ", not " + value);
        }
        return value;
    }

    private static long within(String flag, Size size, long ceiling) {
        if (size.bytes() < 1 || size.bytes() > ceiling) {
            throw new StartFailure(flag + " must be from 1 to " + new Size(ceiling) + ", not " + size);
        }
        return size.bytes();
    }
}
