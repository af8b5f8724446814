package dunlin.bench.harness;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dunlin.bench.harness.RecallCurve.Point;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.w3c.dom.Document;

class CurveTest {
    private static final Curve STEEP =
            new Curve("a <b> & c", List.of(new Point(10, 0.9, 8000), new Point(40, 0.98, 500)));
    private static final Curve SLOW = new Curve("slow", List.of(new Point(10, 0.99, 100)));

    @Test
    void contendersTakeTurnsAndEachPointIsItsMedian() throws Exception {
        List<String> turns = new ArrayList<>();
        var rates = new ArrayList<>(List.of(1e9, 30.0, 1e9, 10.0, 1e9, 20.0));
        var quick = new Curve.Contender("quick", _ -> 1, _ -> {
            turns.add("quick");
            return rates.removeFirst();
        });
        var slow = new Curve.Contender("slow", effort -> effort < 14 ? 0.5 : 1, effort -> {
            turns.add("slow");
            return effort;
        });
        assertThat(Curve.measure(List.of(quick, slow), 3))
                .containsExactly(
                        new Curve("quick", List.of(new Point(10, 1, 20))),
                        new Curve("slow", List.of(new Point(10, 0.5, 10), new Point(14, 1, 14))));
        assertThat(String.join(" ", turns) + " ").isEqualTo("quick quick slow slow slow ".repeat(3));
    }

    @Test
    void aRecallThatWasNeverReachedHasNoRate() {
        assertThat(STEEP.rateAt(0.94)).isCloseTo(2000, within(1e-6));
        assertThat(STEEP.rateAt(0.99)).isZero();
        assertThat(Curve.best(List.of(STEEP, SLOW), 0.94)).isCloseTo(2000, within(1e-6));
        assertThat(Curve.best(List.of(STEEP, SLOW), 0.99)).isEqualTo(100);
    }

    @Test
    void aChartHasALineForEachCurveAndKeepsLabelsAsText(@TempDir Path folder) throws Exception {
        Path file = folder.resolve("chart.svg");
        Chart.write(file, "title", List.of(STEEP, SLOW));
        Document svg =
                DocumentBuilderFactory.newDefaultInstance().newDocumentBuilder().parse(file.toFile());
        assertThat(svg.getElementsByTagName("polyline").getLength()).isEqualTo(2);
        assertThat(svg.getDocumentElement().getTextContent()).contains("a <b> & c", "5,000");
    }
}
