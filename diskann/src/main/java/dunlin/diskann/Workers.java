package dunlin.diskann;

import java.util.concurrent.Executor;

/** The threads that link and sweep, shared by all indexes. Tasks are short, so that the indexes take turns. */
public record Workers(Executor executor, int threads) {}
