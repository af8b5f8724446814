package dunlin.node.usage;

import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;
import java.util.Optional;

/** Finds what a mistyped name was meant to be. */
final class Spelling {
    private static final int SHORTEST_FRAGMENT = 3;

    private Spelling() {}

    /** Words to add to a refusal, or none if no name is close. */
    static String hint(String typed, Collection<String> names) {
        return closest(typed, names).map(name -> "; did you mean " + name + "?").orElse("");
    }

    private static Optional<String> closest(String typed, Collection<String> names) {
        String word = stem(typed);
        return names.stream()
                .filter(name -> isClose(word, stem(name)))
                .min(Comparator.comparingInt(name -> distance(word, stem(name))));
    }

    /** What all names of a kind share says nothing about which was meant. */
    private static String stem(String name) {
        return name.toLowerCase(Locale.ROOT).replaceFirst("^dunlin[._]", "").replaceAll("[-_.]", "");
    }

    private static boolean isClose(String word, String name) {
        return distance(word, name) <= Math.max(word.length(), name.length()) / 3
                || (word.length() >= SHORTEST_FRAGMENT && name.contains(word))
                || (name.length() > SHORTEST_FRAGMENT && word.startsWith(name));
    }

    /** The insertions, deletions, replacements and swaps of neighbours that turn one into the other. */
    private static int distance(String a, String b) {
        int[][] cost = new int[a.length() + 1][b.length() + 1];
        for (int i = 0; i <= a.length(); i++) {
            for (int j = 0; j <= b.length(); j++) {
                if (i == 0 || j == 0) {
                    cost[i][j] = i + j;
                    continue;
                }
                int replaced = cost[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
                cost[i][j] = Math.min(replaced, 1 + Math.min(cost[i - 1][j], cost[i][j - 1]));
                if (i > 1 && j > 1 && a.charAt(i - 1) == b.charAt(j - 2) && a.charAt(i - 2) == b.charAt(j - 1)) {
                    cost[i][j] = Math.min(cost[i][j], 1 + cost[i - 2][j - 2]);
                }
            }
        }
        return cost[a.length()][b.length()];
    }
}
