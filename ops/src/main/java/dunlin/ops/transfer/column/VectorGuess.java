package dunlin.ops.transfer.column;

import dunlin.ops.transfer.row.Misfit;
import dunlin.ops.transfer.value.UsualNames;
import dunlin.ops.transfer.value.VectorText;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Finds the column or columns of the vector, and refuses where a table could be read in two ways. */
public final class VectorGuess {
    private static final Pattern NUMBERED = Pattern.compile("(.*?)(\\d{1,6})([\\])]?)");

    private final Columns columns;
    private final List<Integer> free;

    private VectorGuess(Columns columns, List<Integer> taken) {
        this.columns = columns;
        free = IntStream.range(0, columns.size())
                .filter(column -> !taken.contains(column))
                .boxed()
                .toList();
    }

    /** Chooses among the columns that are not taken for something else. */
    public static List<Integer> among(Columns columns, List<Integer> taken) {
        int named = columns.find(UsualNames.VECTORS);
        return named >= 0 && !taken.contains(named) ? List.of(named) : new VectorGuess(columns, taken).guess();
    }

    private List<Integer> guess() {
        Map<List<Integer>, Integer> lengths = new LinkedHashMap<>();
        for (int column : free) {
            int length = columns.values(column).stream()
                    .limit(3)
                    .mapToInt(VectorText::lengthOf)
                    .max()
                    .orElse(0);
            if (length > 1) {
                lengths.put(List.of(column), length);
            }
        }
        numberedFamilies().forEach(family -> lengths.put(family, family.size()));
        int most = lengths.values().stream().max(Integer::compare).orElse(0);
        lengths.values().removeIf(length -> length < most);
        if (lengths.size() == 1) {
            return withoutGap(lengths.keySet().iterator().next());
        }
        List<Integer> axes = Stream.of("x", "y", "z", "w")
                .map(axis -> columns.find(List.of(axis)))
                .takeWhile(free::contains)
                .toList();
        if (lengths.isEmpty() && axes.size() > 1) {
            return axes;
        }
        List<Integer> numeric = free.stream().filter(columns::isNumeric).toList();
        if (lengths.isEmpty() && !numeric.isEmpty() && numeric.size() == free.size()) {
            IdSigns.refuseAmong(columns, numeric);
            return numeric;
        }
        throw new Misfit("cannot tell which columns hold the vector; give --vector-column NAME or FIRST..LAST ("
                + columns.listing() + ")");
    }

    /** Columns such as v0, v1, v2, in the order of their numbers, which need not be that of the file. */
    private List<List<Integer>> numberedFamilies() {
        Map<String, List<Integer>> families = new LinkedHashMap<>();
        for (int column : free) {
            Matcher name = NUMBERED.matcher(columns.names().get(column));
            if (name.matches()) {
                families.computeIfAbsent(name.group(1).toLowerCase(Locale.ROOT), _ -> new ArrayList<>())
                        .add(column);
            }
        }
        return families.values().stream()
                .filter(family -> family.size() > 1 && family.stream().anyMatch(columns::isNumeric))
                .map(family -> family.stream()
                        .sorted(Comparator.comparingInt(this::numberOf))
                        .toList())
                .toList();
    }

    private List<Integer> withoutGap(List<Integer> family) {
        for (int i = 1; i < family.size(); i++) {
            if (numberOf(family.get(i)) != numberOf(family.get(i - 1)) + 1) {
                throw new Misfit("the columns of the vector go from " + columns.label(family.get(i - 1)) + " to "
                        + columns.label(family.get(i)) + "; if none is missing, name them with --vector-column");
            }
        }
        return family;
    }

    private int numberOf(int column) {
        return Integer.parseInt(NUMBERED.matcher(columns.names().get(column)).replaceFirst("$2"));
    }
}
