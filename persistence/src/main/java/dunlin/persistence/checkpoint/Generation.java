package dunlin.persistence.checkpoint;

/** One checkpoint of one set, finished or not. A set's generations count up from 1, and none is used twice. */
public record Generation(long setId, int number) {}
