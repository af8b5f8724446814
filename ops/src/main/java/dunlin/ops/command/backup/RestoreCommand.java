package dunlin.ops.command.backup;

import dunlin.diskann.Bytes;
import dunlin.ops.backup.Backup;
import dunlin.ops.backup.BackupFailure;
import dunlin.ops.backup.Extras;
import dunlin.ops.backup.SavedSet;
import dunlin.ops.command.client.Api;
import dunlin.ops.command.client.ClientCommand;
import dunlin.ops.command.client.CommandFailure;
import dunlin.ops.command.client.Report;
import java.util.BitSet;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.ObjIntConsumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "restore",
        description = {
            "Brings sets and their aliases back from a backup, while the cluster serves.",
            "It verifies the backup first. Each set appears whole, and if it is interrupted it can be run again."
        })
public final class RestoreCommand extends ClientCommand {
    @Mixin
    SetChoice choice = new SetChoice();

    @Option(
            names = "--replace-sets",
            description = "Replaces sets that exist. Without it, one that differs is an error.")
    boolean replace;

    @Option(
            names = "--as",
            paramLabel = "NEW",
            description = "Restores the one SET under this key, and none of its aliases.")
    @Nullable
    String as;

    @Option(
            names = "--with-keys",
            description = "Also restores the stored keys, even those that have been deleted since.")
    boolean withKeys;

    @Option(names = "--verify-only", description = "Checks the backup's files, and asks no node.")
    boolean verifyOnly;

    @Override
    protected void run(Api node, Report out) {
        SetChoice.Filter filter = choice.filter();
        if (as != null && choice.keys.size() != 1) {
            throw new CommandFailure("--as needs exactly one SET");
        }
        try (SetCrew crew = new SetCrew(choice.parallel)) {
            Chosen sets = new Chosen(
                    Backup.open(choice.folder), filter, Optional.ofNullable(as).map(choice::name), crew);
            filter.follow(sets.backup.extras().aliases());
            sets.list((_, _) -> {});
            filter.requireAllSeen("the backup");
            if (verifyOnly) {
                verify(sets, out);
                return;
            }
            SetProgress progress = new SetProgress(out);
            SetRestore cluster = new SetRestore(new PatientApi(node, progress), sets.backup, progress, replace);
            verify(sets, out);
            restore(sets, cluster, out);
            restoreExtras(sets, new ExtrasTransfer(cluster.api(), out), out);
        } catch (BackupFailure e) {
            throw new CommandFailure(String.valueOf(e.getMessage()));
        }
    }

    private static void verify(Chosen sets, Report out) {
        SetProgress progress = new SetProgress(out);
        sets.list((_, _) -> progress.expect());
        sets.work(new BitSet(), (set, _) -> {
            sets.backup.verify(set);
            progress.done(set);
            progress.moved(set.bytes());
        });
        out.line("Verified " + progress.summary() + " in the backup of " + sets.backup.startedAt());
    }

    private void restore(Chosen sets, SetRestore cluster, Report out) {
        BitSet present = replace ? new BitSet() : findPresent(sets, cluster);
        sets.list((_, position) -> {
            if (!present.get(position)) {
                cluster.progress().expect();
            }
        });
        try {
            sets.work(present, (set, _) -> cluster.restore(set));
        } catch (CommandFailure e) {
            sets.crew.close();
            out.line("Stopped after " + cluster.progress().summary() + "; the restore can be run again");
            throw e;
        }
        out.line("Restored " + cluster.progress().summary()
                + (present.isEmpty() ? "" : "; already there: " + SetProgress.count(present.cardinality(), "set")));
    }

    private void restoreExtras(Chosen sets, ExtrasTransfer cluster, Report out) {
        Extras extras = sets.backup.extras();
        if (as == null) {
            cluster.restoreAliases(
                    extras.aliases().stream()
                            .filter(alias -> sets.filter.wants(alias.target()))
                            .toList(),
                    replace);
        }
        if (withKeys) {
            cluster.restoreKeys(extras.keys());
        } else if (sets.filter.takesAll() && !extras.keys().isEmpty()) {
            out.line("The backup also has " + SetProgress.count(extras.keys().size(), "key")
                    + ", which --with-keys restores");
        }
    }

    /** The positions of the sets that the cluster has just as the backup does, as after an interrupted restore. */
    private static BitSet findPresent(Chosen sets, SetRestore cluster) {
        BitSet present = new BitSet();
        sets.work(new BitSet(), (set, position) -> {
            SetRestore.Present found = cluster.present(set);
            if (found == SetRestore.Present.ANOTHER) {
                throw new CommandFailure("it exists, and differs from the backup, so nothing was restored;"
                        + " use --replace-sets, or leave it out with --except-set");
            }
            synchronized (present) {
                present.set(position, found == SetRestore.Present.THE_SAME);
            }
        });
        return present;
    }

    /** The chosen sets of a backup, each with its position among them. They are read from its index each time. */
    private record Chosen(Backup backup, SetChoice.Filter filter, Optional<Bytes> newName, SetCrew crew) {
        void list(ObjIntConsumer<SavedSet> action) {
            AtomicInteger positions = new AtomicInteger();
            backup.forEach(set -> {
                if (filter.takes(set.key())) {
                    action.accept(newName.map(set::named).orElse(set), positions.getAndIncrement());
                }
            });
        }

        void work(BitSet skipped, ObjIntConsumer<SavedSet> action) {
            list((set, position) -> {
                if (!skipped.get(position)) {
                    crew.start(set.key(), () -> action.accept(set, position));
                }
            });
            crew.finish();
        }
    }
}
