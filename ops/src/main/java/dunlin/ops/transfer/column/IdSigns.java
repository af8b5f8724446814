package dunlin.ops.transfer.column;

import dunlin.ops.transfer.row.Misfit;
import dunlin.ops.transfer.row.Quoted;
import dunlin.ops.transfer.value.Decimals;
import java.math.BigDecimal;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Stops an import before it takes a column of ids for a component of the vector. */
public final class IdSigns {
    private static final Pattern NAME = Pattern.compile(
            "(?i:(.*[ _.-])?(ids?|uid|key|index|idx|sku|isbn|number|no|nr|row|label)|(user|item|doc|movie|product|node)id"
                    + "|id[ _.-].*)|.*\\p{Ll}I[dD]");

    private static final Pattern UNSIGNED = Pattern.compile("\\d{1,64}([.,]\\d{1,64})?([eE][-+]?\\d{1,2})?");
    private static final int MANY = 8;

    private IdSigns() {}

    public static boolean isName(String name) {
        return NAME.matcher(name).matches();
    }

    /** Refuses columns that were chosen only because all hold numbers, if one of them looks like ids. */
    public static void refuseAmong(Columns columns, List<Integer> components) {
        for (int column : components) {
            List<String> values = columns.values(column);
            boolean whole = values.stream().allMatch(IdSigns::isWhole);
            boolean named = isName(columns.names().get(column));
            if (components.size() > 1 && whole && (named || (column == 0 && standsOut(values, columns, components)))) {
                String name = columns.names().get(column);
                throw new Misfit((name.isEmpty() ? "the first column" : "the column " + Quoted.of(name))
                        + " may be ids or part of the vector; give --id-column "
                        + (name.isEmpty() ? "1" : Quoted.of(name))
                        + " or --vector-column " + (components.getFirst() + 1) + ".." + (components.getLast() + 1));
            }
        }
    }

    /** Whole numbers that all differ look like ids beside fractions, or if they count upwards for long or from high up. */
    private static boolean standsOut(List<String> values, Columns columns, List<Integer> components) {
        if (values.size() < 2 || Set.copyOf(values).size() < values.size()) {
            return false;
        }
        List<String> all = components.stream()
                .flatMap(other -> columns.values(other).stream())
                .toList();
        BigDecimal first = number(values.getFirst());
        if (values.stream().anyMatch(Decimals::hasFraction)) {
            // NumPy writes ids as it writes floats. A few small ones could as well be components.
            return (values.size() >= MANY
                            || values.stream().allMatch(cell -> number(cell).doubleValue() >= 100))
                    && all.stream().anyMatch(cell -> Decimals.isNumber(cell) && !isWhole(cell.replaceFirst("^-", "")));
        }
        return all.stream().anyMatch(Decimals::hasFraction)
                || ((values.size() >= MANY || first.doubleValue() > 255)
                        && IntStream.range(0, values.size())
                                .allMatch(i -> number(values.get(i)).compareTo(first.add(BigDecimal.valueOf(i))) == 0));
    }

    private static boolean isWhole(String cell) {
        return UNSIGNED.matcher(cell).matches()
                && number(cell).stripTrailingZeros().scale() <= 0;
    }

    private static BigDecimal number(String cell) {
        return new BigDecimal(Decimals.plain(cell));
    }
}
