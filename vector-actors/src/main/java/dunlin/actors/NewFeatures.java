package dunlin.actors;

import dunlin.cluster.FormatGate;
import dunlin.diskann.IndexKind;
import dunlin.diskann.TextSettings;
import dunlin.diskann.filter.Filter;
import dunlin.diskann.filter.Grouping;
import dunlin.persistence.ClusterFormat;
import dunlin.service.Operation;
import dunlin.service.Read;
import dunlin.service.Write;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Knows which operations a node of cluster format 1 would misread, or could not run. */
final class NewFeatures {
    private static final String TEXT = "keyword search";

    private NewFeatures() {}

    /** Refuses an operation while the cluster may have a node that is too old for it. */
    static void check(Operation<?> operation, FormatGate gate) {
        if (!gate.allows(ClusterFormat.V2)) {
            usedBy(operation).ifPresent(feature -> gate.require(ClusterFormat.V2, feature));
        }
    }

    private static Optional<String> usedBy(Operation<?> operation) {
        return switch (operation) {
            case Write.Create create ->
                usedBy(create.options().index(), create.options().text());
            case Write.Put put -> usedBy(put.options().index(), put.options().text());
            case Write.Stage stage ->
                stage.settings().historySeconds() == 0
                        ? usedBy(
                                stage.settings().index().kind(),
                                stage.settings().index().text())
                        : Optional.of("a set's history");
            case Write.Configure _ -> Optional.of("changing a set's settings");
            case Write.Replay _, Read.Upkeep<?> _ -> Optional.of("changing a live set");
            case Write.Replace _ -> Optional.of("a batch that removes");
            case Write.Merge _ -> Optional.of("merging attributes");
            case Write.Remove remove -> usedBy(remove.filter());
            case Read.Search search ->
                search.byText()
                        .map(_ -> TEXT)
                        .or(() -> usedBy(search.options().filter()))
                        .or(() -> usedBy(search.options().grouping()));
            case Read.Range range -> usedBy(range.filter());
            case Read.Candidates _, Read.Statistics _ -> Optional.of(TEXT);
            case Read.Count _, Read.Facets _ -> Optional.of("counting");
            case Write.Drop _, Write.Expire _, Write.SetAttributes _, Write.Fill _, Write.Adopt _, Write.Upkeep<?> _ ->
                Optional.empty();
            case Read.Exists _,
                    Read.Deadline _,
                    Read.Describe _,
                    Read.Get _,
                    Read.Links _,
                    Read.Layers _,
                    Read.Sample _ -> Optional.empty();
        };
    }

    private static Optional<String> usedBy(@Nullable IndexKind kind, @Nullable TextSettings text) {
        boolean released = kind == null || kind == IndexKind.GRAPH || kind == IndexKind.FLAT;
        return released ? Optional.ofNullable(text).map(_ -> TEXT) : Optional.of("that kind of index");
    }

    private static Optional<String> usedBy(@Nullable Grouping grouping) {
        return grouping == null ? Optional.empty() : usedBy(grouping.field()).map(_ -> "grouping by such a name");
    }

    private static Optional<String> usedBy(@Nullable Filter filter) {
        return filter == null || filter.isExpression()
                ? Optional.empty()
                : Optional.of("choosing elements by where or by ids");
    }
}
