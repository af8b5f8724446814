package dunlin.diskann.filter;

import java.util.List;

/** The object keys that lead from the top of the attributes to one value. */
record FieldPath(List<String> names) {
    /** The attributes as a whole. It is present wherever they are JSON, and its value means nothing. */
    static final FieldPath DOCUMENT = new FieldPath(List.of());
}
