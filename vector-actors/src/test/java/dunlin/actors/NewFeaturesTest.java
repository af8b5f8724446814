package dunlin.actors;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dunlin.cluster.FormatGate;
import dunlin.diskann.Bytes;
import dunlin.diskann.Language;
import dunlin.diskann.SearchOptions;
import dunlin.diskann.TextSettings;
import dunlin.diskann.attributes.FieldPath;
import dunlin.diskann.filter.Filter;
import dunlin.service.Operation;
import dunlin.service.Read;
import dunlin.service.SetOptions;
import dunlin.service.Write;
import dunlin.wire.Operations;
import java.util.List;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class NewFeaturesTest {
    private static final Filter EXPRESSION = Filter.parse(Bytes.utf8(".n > 1"), 100, 10);
    private static final Filter CONDITION = Filter.parseCondition(Bytes.utf8("{\"ids\": []}"), 100, 10);

    /** A new gate has format 1. */
    private final FormatGate gate = new FormatGate();

    @Test
    void whatTheFirstReleaseWouldMisreadWaitsForTheNextFormat() {
        var text = new TextSettings(List.of(new FieldPath(List.of("body"))), Language.STANDARD);
        Stream.<Operation<?>>of(
                        new Write.Create(2, new SetOptions(null, null, null, 0, 0, 0, 0, text), OptionalInt.empty()),
                        new Write.Replace(EXPRESSION, Samples.put("a")),
                        new Write.Remove(List.of(), OptionalLong.empty(), CONDITION),
                        new Read.Search(new Read.ByText("word"), SearchOptions.top(1)),
                        search(EXPRESSION.and(CONDITION)),
                        new Read.Count(null))
                .forEach(operation -> assertThatThrownBy(() -> NewFeatures.check(operation, gate))
                        .hasMessageContaining("needs cluster format 2"));
    }

    @Test
    void expressionTravelsAsTheFirstReleaseReadsIt() {
        NewFeatures.check(search(EXPRESSION), gate);
        assertThat(Operations.encode(search(EXPRESSION), null)
                        .getSearch()
                        .getFilter()
                        .toStringUtf8())
                .isEqualTo(".n > 1");
    }

    private static Read.Search search(Filter filter) {
        return new Read.Search(
                new Read.ByVector(Samples.VECTOR), SearchOptions.top(1).withFilter(filter, 0));
    }
}
