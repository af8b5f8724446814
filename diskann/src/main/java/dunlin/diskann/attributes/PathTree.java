package dunlin.diskann.attributes;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Several paths with their common beginnings merged, as a guide to the parts of a document that are wanted. */
final class PathTree {
    /** Wants a value with all that is in it. */
    static final PathTree WHOLE = new PathTree(true);

    private final Map<String, PathTree> children = new HashMap<>();
    private boolean whole;

    private PathTree(boolean whole) {
        this.whole = whole;
    }

    static PathTree of(List<FieldPath> paths) {
        PathTree root = new PathTree(false);
        for (FieldPath path : paths) {
            PathTree node = root;
            for (String name : path.names()) {
                node = node.children.computeIfAbsent(name, _ -> new PathTree(false));
            }
            node.whole = !path.equals(FieldPath.DOCUMENT);
        }
        return root;
    }

    boolean isWhole() {
        return whole;
    }

    /** What is wanted of an object's member, or null for nothing. */
    @Nullable
    PathTree child(String key) {
        return whole ? this : children.get(key);
    }
}
