package dunlin.http.routes;

import static java.util.Objects.requireNonNull;

import dunlin.diskann.Bytes;
import dunlin.diskann.Detail;
import dunlin.diskann.Metric;
import dunlin.diskann.NameRange;
import dunlin.diskann.Vector;
import dunlin.diskann.filter.Filter;
import dunlin.http.message.Fault;
import dunlin.http.message.Problem;
import dunlin.persistence.SetKey;
import dunlin.service.Futures;
import dunlin.service.Read;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The elements that results should be like and unlike. They stand for the mean of the first, moved as far again away from
 * the mean of the second.
 */
record Examples(List<Bytes> like, List<Bytes> unlike) {
    static final int MAX = 1000;

    List<Bytes> all() {
        return Stream.concat(like.stream(), unlike.stream()).toList();
    }

    /**
     * Reads their vectors, each from the first of the sets that has it.
     *
     * @param path what goes before the name of a field in a problem
     */
    CompletableFuture<Vector> toVector(VectorReads reads, List<SetKey> sets, Metric metric, String path) {
        var read = new Read.Range(NameRange.ALL, Filter.ofIds(all()), all().size(), new Detail(false, true));
        return Futures.results(sets.stream().map(set -> reads.run(set, read)).toList())
                .thenApply(parts -> {
                    Map<Bytes, float[]> vectors = new HashMap<>();
                    parts.forEach(part -> part.orElse(List.of())
                            .forEach(element -> vectors.putIfAbsent(
                                    element.name(),
                                    requireNonNull(element.vector()).array())));
                    if (vectors.values().stream()
                                    .mapToInt(vector -> vector.length)
                                    .distinct()
                                    .count()
                            > 1) {
                        throw Problem.invalid(
                                "sets", "their vectors differ in length, so they cannot be searched together");
                    }
                    double[] toward = mean(like, vectors, metric, path + "like");
                    double[] away = unlike.isEmpty() ? toward : mean(unlike, vectors, metric, path + "unlike");
                    float[] query = new float[toward.length];
                    for (int i = 0; i < query.length; i++) {
                        query[i] = (float) Math.clamp(2 * toward[i] - away[i], -Float.MAX_VALUE, Float.MAX_VALUE);
                    }
                    return Vector.of(query);
                });
    }

    /** Under cosine only directions count, so a long vector must not outweigh the others. */
    private static double[] mean(List<Bytes> names, Map<Bytes, float[]> vectors, Metric metric, String field) {
        double[] mean = new double[0];
        for (int place = 0; place < names.size(); place++) {
            float[] vector = vectors.get(names.get(place));
            if (vector == null) {
                throw new Problem(Fault.NOT_FOUND, field + "[" + place + "]", "the set has no such element");
            }
            mean = place == 0 ? new double[vector.length] : mean;
            double length = metric.isCosine()
                    ? Math.sqrt(IntStream.range(0, vector.length)
                            .mapToDouble(i -> (double) vector[i] * vector[i])
                            .sum())
                    : 1;
            for (int i = 0; length > 0 && i < vector.length; i++) {
                mean[i] += vector[i] / length / names.size();
            }
        }
        return mean;
    }
}
