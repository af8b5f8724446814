package dunlin.diskann;

import dunlin.diskann.attributes.FieldPath;
import java.util.List;
import java.util.Set;

/** Which attributes of a set can be searched by keyword. Their strings count as one text. */
public record TextSettings(List<FieldPath> fields, Language language) {
    public static final int MAX_FIELDS = 64;

    /** In characters, of all the fields together. */
    public static final int MAX_NAME_LENGTHS = 8192;

    /** Whether the two give the same terms, which does not depend on the order of the fields. */
    public boolean agreesWith(TextSettings other) {
        return language == other.language && Set.copyOf(fields).equals(Set.copyOf(other.fields));
    }
}
