package dunlin.diskann.search;

import dunlin.diskann.SearchOptions;
import dunlin.diskann.Vector;

/** A search as an index sees it: the filter has been evaluated, and the effort settled. */
public record Query(Vector vector, SearchOptions options, Matches matches, Effort effort) {}
