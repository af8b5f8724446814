package dunlin.bench.harness;

import dunlin.bench.harness.RecallCurve.Point;
import dunlin.bench.measure.BenchFailure;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import javax.xml.stream.XMLOutputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamWriter;

/** Draws curves as SVG. Both axes are logarithmic: the rate, and the share of neighbours that were missed. */
final class Chart {
    private static final int WIDTH = 780;
    private static final int HEIGHT = 400;
    private static final int LEFT = 64;
    private static final int RIGHT = 560;
    private static final int TOP = 40;
    private static final int BOTTOM = 350;
    private static final List<Double> RECALLS = List.of(0.8, 0.9, 0.95, 0.98, 0.99, 0.997);

    /** Distinct also to readers who are colour-blind. */
    private static final List<String> COLOURS =
            List.of("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000");

    private final XMLStreamWriter svg;
    private final DoubleSummaryStatistics rates;

    private Chart(XMLStreamWriter svg, List<Curve> curves) {
        this.svg = svg;
        rates = curves.stream()
                .flatMap(curve -> curve.points().stream())
                .mapToDouble(Point::queriesPerSecond)
                .summaryStatistics();
    }

    static void write(Path file, String title, List<Curve> curves) {
        try (Writer out = Files.newBufferedWriter(file)) {
            new Chart(XMLOutputFactory.newDefaultFactory().createXMLStreamWriter(out), curves).draw(title, curves);
        } catch (IOException | XMLStreamException e) {
            throw new BenchFailure("cannot write the chart " + file + ": " + e, e);
        }
    }

    private void draw(String title, List<Curve> curves) throws XMLStreamException {
        open("svg", "viewBox", "0 0 " + WIDTH + " " + HEIGHT, "font-family", "sans-serif", "font-size", 12);
        svg.writeDefaultNamespace("http://www.w3.org/2000/svg");
        element("rect", "", "width", WIDTH, "height", HEIGHT, "fill", "white");
        element("text", title, "x", LEFT, "y", TOP - 16, "font-size", 14);
        element("text", "recall@10", "x", (LEFT + RIGHT) / 2, "y", BOTTOM + 38, "text-anchor", "middle");
        grid();
        for (int i = 0; i < curves.size(); i++) {
            String colour = COLOURS.get(i % COLOURS.size());
            String points = curves.get(i).points().stream()
                    .filter(point -> point.recall() >= RECALLS.getFirst())
                    .map(point -> across(point.recall()) + "," + down(point.queriesPerSecond()))
                    .collect(Collectors.joining(" "));
            element("polyline", "", "points", points, "fill", "none", "stroke", colour, "stroke-width", 2);
            element("rect", "", "x", RIGHT + 16, "y", TOP + 20 * i, "width", 14, "height", 10, "fill", colour);
            element("text", curves.get(i).label(), "x", RIGHT + 36, "y", TOP + 10 + 20 * i);
        }
        svg.writeEndElement();
        svg.writeCharacters("\n");
        svg.close();
    }

    private void grid() throws XMLStreamException {
        for (double recall : RECALLS) {
            long x = across(recall);
            element("line", "", "x1", x, "x2", x, "y1", TOP, "y2", BOTTOM, "stroke", "#dddddd");
            element("text", Double.toString(recall), "x", x, "y", BOTTOM + 18, "text-anchor", "middle");
        }
        for (long decade = 1; decade <= rates.getMax(); decade *= 10) {
            for (long rate : List.of(decade, 2 * decade, 5 * decade)) {
                long y = down((double) rate);
                if (y >= TOP && y <= BOTTOM) {
                    element("line", "", "x1", LEFT, "x2", RIGHT, "y1", y, "y2", y, "stroke", "#dddddd");
                    element(
                            "text",
                            String.format(Locale.ROOT, "%,d", rate),
                            "x",
                            LEFT - 6,
                            "y",
                            y + 4,
                            "text-anchor",
                            "end");
                }
            }
        }
    }

    private static long across(double recall) {
        double first = 1 - RECALLS.getFirst();
        double last = 1 - RECALLS.getLast();
        return Math.round(
                LEFT + (RIGHT - LEFT) * Math.log(first / Math.max(last, 1 - recall)) / Math.log(first / last));
    }

    private long down(double rate) {
        double least = rates.getMin() / 1.2;
        return Math.round(BOTTOM - (BOTTOM - TOP) * Math.log(rate / least) / Math.log(rates.getMax() * 1.2 / least));
    }

    private void element(String name, String text, Object... attributes) throws XMLStreamException {
        svg.writeCharacters("\n");
        open(name, attributes);
        svg.writeCharacters(text);
        svg.writeEndElement();
    }

    /** @param attributes names and values in turn */
    private void open(String name, Object... attributes) throws XMLStreamException {
        svg.writeStartElement(name);
        for (int i = 0; i < attributes.length; i += 2) {
            svg.writeAttribute(attributes[i].toString(), attributes[i + 1].toString());
        }
    }
}
