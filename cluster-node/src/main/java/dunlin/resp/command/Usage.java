package dunlin.resp.command;

import dunlin.resp.protocol.Reply;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/**
 * Turns a line such as {@code key (FP32 blob|VALUES count value...) [CAS]} into the tree of arguments that COMMAND
 * DOCS returns. Upper case is typed as it stands, square brackets are optional, a bar separates choices, and three dots
 * repeat.
 */
final class Usage {
    private static final Pattern SYMBOL = Pattern.compile("[\\w-]+(\\.\\.\\.)?|[\\[\\]()|]");

    private final Deque<String> symbols = new ArrayDeque<>();

    private Usage(String usage) {
        SYMBOL.matcher(usage).results().map(MatchResult::group).forEach(symbols::add);
    }

    static Reply arguments(String usage) {
        return Reply.array(List.copyOf(new Usage(usage).readSequence()));
    }

    private List<Reply.Fields> readSequence() {
        List<Reply.Fields> sequence = new ArrayList<>();
        while (!symbols.isEmpty() && !"])|".contains(symbols.element())) {
            String symbol = symbols.remove();
            sequence.add(
                    switch (symbol) {
                        case "(" -> readChoices();
                        case "[" -> flagged(group("block", List.of(readChoices()), true), "optional");
                        default -> word(symbol);
                    });
        }
        return sequence;
    }

    /** Reads up to the closing bracket, and that too. */
    private Reply.Fields readChoices() {
        List<Reply.Fields> choices = new ArrayList<>();
        do {
            choices.add(group("block", readSequence(), false));
        } while (symbols.remove().equals("|"));
        return group("oneof", choices, false);
    }

    /** A group of one is that one itself, unless it needs flags of its own. */
    private static Reply.Fields group(String type, List<Reply.Fields> members, boolean evenIfSingle) {
        if (members.size() == 1 && !evenIfSingle) {
            return members.getFirst();
        }
        return new Reply.Fields()
                .put("name", type)
                .put("type", type)
                .put("arguments", Reply.array(List.copyOf(members)));
    }

    private static Reply.Fields word(String symbol) {
        String name = symbol.replace("...", "");
        Reply.Fields argument = new Reply.Fields().put("name", name.toLowerCase(Locale.ROOT));
        if (Character.isUpperCase(name.charAt(0))) {
            argument.put("type", "pure-token").put("token", name);
        } else if (name.equals("key")) {
            argument.put("type", "key").put("key_spec_index", 0);
        } else {
            argument.put("type", "string");
        }
        return name.equals(symbol) ? argument : flagged(argument, "multiple");
    }

    private static Reply.Fields flagged(Reply.Fields argument, String flag) {
        return argument.put("flags", Reply.set(List.of(Reply.status(flag))));
    }
}
