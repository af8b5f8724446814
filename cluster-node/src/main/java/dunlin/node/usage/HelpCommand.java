package dunlin.node.usage;

import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Unlike picocli's own, it makes a suggestion for a mistyped command. */
@Command(name = "help", description = "Shows the help of a command.")
public final class HelpCommand implements Callable<Integer> {
    @Parameters(arity = "0..1", paramLabel = "COMMAND", description = "Without one, the commands are listed.")
    String name = "";

    @Spec
    CommandSpec spec = CommandSpec.create();

    @Override
    public Integer call() {
        CommandLine top = spec.root().commandLine();
        CommandLine command = name.isEmpty() ? top : top.getSubcommands().get(name);
        if (command == null) {
            throw new ParameterException(top, Mistakes.of(name, top));
        }
        command.usage(top.getOut());
        return 0;
    }
}
