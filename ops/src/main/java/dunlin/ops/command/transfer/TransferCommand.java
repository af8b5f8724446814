package dunlin.ops.command.transfer;

import static java.util.Objects.requireNonNull;

import dunlin.ops.command.client.Api;
import dunlin.ops.command.client.ClientCommand;
import dunlin.ops.command.client.CommandFailure;
import dunlin.ops.command.client.Report;
import dunlin.ops.transfer.row.TransferFailure;
import java.io.IOException;
import java.util.Locale;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** What {@code import} and {@code export} share: the set, the progress bar, and the way that they fail. */
abstract class TransferCommand extends ClientCommand {
    @Parameters(index = "0", paramLabel = "SET", description = "The set's key.")
    String set = "";

    @Option(names = "--db", paramLabel = "N", description = "The set's database. Default: 0.")
    int database;

    abstract void transfer(RemoteSet remote, ProgressBar bar, Report out) throws IOException;

    /** What a failed read or write is about. */
    abstract String file();

    @Override
    protected final void run(Api api, Report out) {
        try (var bar = new ProgressBar(spec.commandLine().getErr())) {
            transfer(new RemoteSet(api, set, database), bar, out);
        } catch (TransferFailure e) {
            throw new CommandFailure(requireNonNull(e.getMessage()));
        } catch (IOException e) {
            throw new CommandFailure(file() + ": " + TransferFailure.reason(e));
        }
    }

    static String count(long number, String noun) {
        return String.format(Locale.ROOT, "%,d %s%s", number, noun, number == 1 ? "" : "s");
    }
}
