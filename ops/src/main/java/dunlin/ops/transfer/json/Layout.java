package dunlin.ops.transfer.json;

import dunlin.ops.transfer.column.IdSigns;
import dunlin.ops.transfer.row.Misfit;
import dunlin.ops.transfer.row.Quoted;
import dunlin.ops.transfer.row.ReadOptions;
import dunlin.ops.transfer.value.UsualNames;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Where a JSON document has its rows.
 *
 * @param main an array or an object with a member for each row
 * @param parent the object that has it, and perhaps other columns beside it; null at the top
 */
record Layout(String path, Outline main, @Nullable Outline parent) {
    /** Lists that describe a document, and have as many items as it has rows only by chance. */
    private static final List<String> NO_COLUMNS = List.of("included", "shape", "columns");

    /** Empty if the document is itself one row. */
    static Optional<Layout> of(Outline top, ReadOptions options) {
        if (options.rowsAt() != null) {
            return Optional.of(at(options.rowsAt(), top));
        }
        if (isRow(top, options.vectorColumn())) {
            return Optional.empty();
        }
        List<Layout> found = new Layout("", top, null).candidates();
        if (found.isEmpty() && top.vectors == 0) {
            found = new Layout("", top, null)
                    .children()
                    .filter(child -> child.main.isArray() && child.main.isOfObjects())
                    .toList();
        }
        List<Layout> named = found.stream()
                .filter(each -> each.main.named || each.main.holdsNamed)
                .toList();
        List<Layout> best = named.isEmpty() ? found : named;
        if (best.size() > 1 && !best.stream().allMatch(each -> each.isBeside(best.getFirst()))) {
            throw new Misfit("cannot tell where the rows are; give --rows-at with one of "
                    + UsualNames.list(best.stream().map(Layout::path).toList()));
        }
        return best.stream().findFirst();
    }

    /** The other members of the parent that have a value for each row. */
    List<Outline> columns() {
        // Rows that are objects bring their own fields, so only a list of ids can belong to them.
        return others().filter(other ->
                        other.count == main.count && other.token == main.token && other.keysHash == main.keysHash)
                .filter(other -> !main.isOfObjects() || isIds(other))
                .filter(other -> main.named || !other.isOfVectors())
                .toList();
    }

    /** The arrays and objects beside the rows that are left out. */
    List<String> passedOver() {
        List<Outline> columns = columns();
        for (Outline other : others().toList()) {
            if (isIds(other) && other.count > 0 && !columns.contains(other)) {
                throw new Misfit(Quoted.of(other.name) + " has " + other.count + " items, which do not match the "
                        + main.count + " of " + Quoted.of(main.name));
            }
        }
        return others().filter(other -> other.count > 0 && !columns.contains(other))
                .map(other -> other.name)
                .toList();
    }

    /** The list that names the items of each row, as a data frame writes it. */
    Optional<Outline> header() {
        return Optional.ofNullable(parent)
                .flatMap(object -> object.member(List.of("columns")))
                .filter(names -> names.isArray() && main.rectangular && names.count == main.width);
    }

    /** The list with the name of the field that identifies a row, in a document with a Table Schema. */
    Optional<Outline> primaryKey() {
        return Optional.ofNullable(parent)
                .flatMap(object -> object.member(List.of("schema")))
                .flatMap(schema -> schema.member(List.of("primaryKey")))
                .filter(names -> names.isArray() && names.count == 1);
    }

    private Stream<Outline> others() {
        return parent == null
                ? Stream.of()
                : parent.members.stream()
                        .filter(other -> !other.equals(main)
                                && !other.members.contains(main)
                                && !NO_COLUMNS.contains(other.name));
    }

    private boolean isBeside(Layout other) {
        return main.isOfVectors()
                && main.named
                && (main.equals(other.main) || other.columns().contains(main));
    }

    private List<Layout> candidates() {
        if (main.isArray()) {
            return main.isOfVectors() || main.isOfRows() || header().isPresent() ? List.of(this) : List.of();
        }
        List<Layout> inside =
                children().flatMap(child -> child.candidates().stream()).toList();
        boolean wraps = main.isSmall()
                && inside.stream().anyMatch(each -> each.main.named || (each.main.isArray() && each.main.count > 1));
        if (main.isOfRows() && main.members.stream().allMatch(Outline::hasNamedVector)) {
            return List.of(this);
        }
        if (wraps) {
            return inside;
        }
        if (isTable()) {
            return children().limit(1).toList();
        }
        boolean several = main.count > 1 || main.named;
        return several && (main.isOfVectors() || main.isOfRows()) ? List.of(this) : inside;
    }

    /** Whether its arrays are columns of ids and components, and not vectors by id. */
    private boolean isTable() {
        return main.isSmall()
                && main.rectangular
                && main.count > 1
                && (main.vectors < main.count
                        || main.members.stream()
                                .anyMatch(member -> member.fractions == 0 && IdSigns.isName(member.name)));
    }

    private Stream<Layout> children() {
        // Where vectors come in several encodings, their other columns are a level further out.
        boolean encodings =
                parent != null && main.named && main.members.stream().allMatch(Outline::isOfVectors);
        return main.members.stream()
                .map(member -> new Layout(
                        path + (path.isEmpty() ? "" : ".") + member.name, member, encodings ? parent : main));
    }

    private static boolean isIds(Outline column) {
        return UsualNames.find(UsualNames.ID_COLUMNS, List.of(column.name)) >= 0;
    }

    private static boolean isRow(Outline top, @Nullable String vectorPath) {
        // Among the words of a vocabulary may be "vector" and "id".
        boolean vocabulary = top.count > 2 && top.vectors == top.count;
        boolean hasId = top.member(UsualNames.IDS)
                .filter(id -> id.token.isScalarValue())
                .isPresent();
        boolean nested = vectorPath != null
                && vectorPath.contains(".")
                && top.member(List.of(vectorPath.substring(0, vectorPath.indexOf('.'))))
                        .isPresent();
        return !vocabulary && top.isSmall() && (top.hasNamedVector() || (hasId && top.vectors > 0) || nested);
    }

    private static Layout at(String path, Outline top) {
        var layout = new Layout("", top, null);
        for (String step : path.equals(".") ? new String[0] : path.split("\\.", -1)) {
            Layout outer = layout;
            layout = outer.children()
                    .filter(child -> child.main.name.equals(step) && child.main.token.isStructStart())
                    .findFirst()
                    .orElseThrow(() -> new Misfit("there is no array or object " + Quoted.of(step) + " among "
                            + UsualNames.list(outer.main.members.stream()
                                    .map(member -> member.name)
                                    .toList())));
        }
        return layout;
    }
}
