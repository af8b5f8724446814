package dunlin.service;

import dunlin.diskann.Bytes;

/** A second name of a set, in the same database. */
public record Alias(Bytes name, Bytes set) {}
