package dunlin.service;

/** Something to do to one set, with a result of type {@code R}. Both APIs parse their requests into these. */
public sealed interface Operation<R> permits Read, Write {}
