package dunlin.ops.transfer.table;

import dunlin.ops.transfer.column.TableLine;
import dunlin.ops.transfer.row.Origin;
import dunlin.ops.transfer.row.ReadOptions;
import dunlin.ops.transfer.value.Decimals;
import dunlin.ops.transfer.value.UsualNames;
import dunlin.ops.transfer.value.VectorText;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The top of a table, taken apart.
 *
 * @param titles the lines above the table
 * @param rows the first rows of data
 */
record TableHead(List<TableLine> titles, @Nullable TableLine header, List<TableLine> rows) {
    /** A title is looked for no further down than this. */
    private static final int MOST_TITLES = 30;

    /** @param lines the first that are not blank; at least one */
    static TableHead of(List<TableLine> lines, ReadOptions options, boolean withVectors, Origin origin) {
        List<TableLine> top = lines.subList(0, Math.min(lines.size(), 2 * MOST_TITLES));
        int width = median(top.stream().skip(top.size() / 2).mapToInt(TableLine::width));
        int header = -1;
        int data = withVectors ? firstWithVector(top) : Math.min(top.size(), MOST_TITLES);
        if (options.header() != ReadOptions.Answer.NO) {
            header = namedHeader(top.subList(0, data), options, width);
            if (header < 0 && withVectors) {
                header = headerAbove(top, data, width, options, origin);
            }
            if (header < 0 && (options.header() == ReadOptions.Answer.YES || (!withVectors && width > 1))) {
                header = titleCount(top, top.size() - 1, width);
            }
        }
        if (header >= 0) {
            return new TableHead(lines.subList(0, header), lines.get(header), lines.subList(header + 1, lines.size()));
        }
        int titles = withVectors && data < top.size() ? titleCount(top, data, Math.max(2, width)) : 0;
        return new TableHead(lines.subList(0, titles), null, lines.subList(titles, lines.size()));
    }

    static boolean hasUsualName(TableLine line) {
        List<String> names = names(line);
        return UsualNames.find(UsualNames.IDS, names) >= 0 || UsualNames.find(UsualNames.VECTORS, names) >= 0;
    }

    /** NumPy writes a header as a comment. */
    static List<String> names(TableLine header) {
        return IntStream.range(0, header.width())
                .mapToObj(column -> header.cell(column).replace('\u00a0', ' ').strip())
                .map(name -> name.startsWith("# ") && header.value(0).equals(name)
                        ? name.substring(2).strip()
                        : name)
                .toList();
    }

    /** The first line with more than half as many numbers as is usual, or the number of lines. */
    private static int firstWithVector(List<TableLine> lines) {
        int[] numbers = lines.stream().mapToInt(TableHead::numbersIn).toArray();
        int usual = median(IntStream.of(numbers).filter(count -> count > 0));
        boolean counted = false;
        for (int at = 0; at < numbers.length; at++) {
            if (!counted && countsColumns(lines.get(at))) {
                counted = true;
            } else if (2 * numbers[at] > usual && lines.get(at).filled() > 0 && !isTitleOf(lines, at)) {
                return at;
            }
        }
        return numbers.length;
    }

    /** A line such as "Rows,3" has a number too, but it is narrower than the known header that follows it. */
    private static boolean isTitleOf(List<TableLine> lines, int at) {
        return lines.stream()
                .skip(at + 1L)
                .limit(5)
                .anyMatch(line -> line.width() >= lines.get(at).width() && numbersIn(line) == 0 && hasUsualName(line));
    }

    private static int namedHeader(List<TableLine> lines, ReadOptions options, int width) {
        List<String> stated = Stream.concat(
                        Optional.ofNullable(options.idColumn()).stream(),
                        Optional.ofNullable(options.vectorColumn()).stream())
                .filter(name -> !Decimals.isNumber(name))
                .toList();
        int best = -1;
        for (int at = 0; at < lines.size(); at++) {
            TableLine line = lines.get(at);
            boolean named = hasUsualName(line) || UsualNames.find(stated, names(line)) >= 0;
            if (named
                    && line.width() >= Math.min(2, width)
                    && (numbersIn(line) == 0 || countsColumns(line))
                    && (best < 0 || line.width() > lines.get(best).width())) {
                best = at;
            }
        }
        return best;
    }

    /** A header without a known name is the first line that is as wide as the data, and is not data. */
    private static int headerAbove(List<TableLine> lines, int data, int width, ReadOptions options, Origin origin) {
        for (int at = 0; at < data; at++) {
            TableLine line = lines.get(at);
            if (countsColumns(line)) {
                boolean fractions = lines.stream()
                        .flatMap(row -> row.cells().stream())
                        .anyMatch(cell -> Decimals.hasFraction(cell.strip()));
                boolean fromZero = line.cells().contains("0");
                if (options.header() != null
                        || line.value(0).isEmpty()
                        || (fromZero && numbersIn(line) >= (fractions ? 3 : 8))) {
                    return at;
                }
                if (fractions && fromZero) {
                    throw origin.failure(
                            line.number(),
                            line.quoted()
                                    + " may be a vector or the names of columns; give --header yes or --header no");
                }
                return -1;
            }
            if (line.width() >= width && numbersIn(line) == 0) {
                return at;
            }
        }
        return -1;
    }

    /** The lines at the top that are comments, or too narrow to be rows. */
    private static int titleCount(List<TableLine> lines, int most, int width) {
        int count = 0;
        while (count < most
                && (lines.get(count).filled() < Math.min(2, width)
                        || lines.get(count).value(0).startsWith("# "))) {
            count++;
        }
        return count;
    }

    /** Whether its numbers are 0, 1, 2, ... or 1, 2, 3, ..., as a data frame names the columns of a matrix. */
    private static boolean countsColumns(TableLine line) {
        List<String> numbers = line.cells().stream()
                .map(String::strip)
                .filter(Decimals::isNumber)
                .toList();
        int first = numbers.contains("0") ? 0 : 1;
        return numbers.size() > 1
                && numbers.size() == numbersIn(line)
                && IntStream.range(0, numbers.size())
                        .allMatch(i -> numbers.get(i).equals(Integer.toString(first + i)));
    }

    private static int numbersIn(TableLine line) {
        return line.cells().stream()
                .map(String::strip)
                .mapToInt(cell -> Decimals.isNumber(cell) ? 1 : VectorText.lengthOf(cell))
                .sum();
    }

    private static int median(IntStream values) {
        int[] sorted = values.sorted().toArray();
        return sorted.length == 0 ? 0 : sorted[sorted.length / 2];
    }
}
