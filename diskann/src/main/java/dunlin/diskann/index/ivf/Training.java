package dunlin.diskann.index.ivf;

import static java.util.Objects.requireNonNull;

import dunlin.diskann.code.Centre;
import dunlin.diskann.element.Elements;
import dunlin.diskann.element.Sampler;
import java.util.Arrays;
import java.util.Random;
import org.jspecify.annotations.Nullable;

/** Makes the next codebook from a sample of the set. */
final class Training implements Task {
    private final int[] ordinals;
    private final int generation;
    private @Nullable Codebook result;

    Training(Elements elements, int generation) {
        ordinals = new Sampler(elements.live()).draw(Centre.SAMPLE, false, new Random(generation));
        this.generation = generation;
    }

    @Override
    public void compute(Workbench bench) {
        bench.with(directory -> result = Codebook.train(
                directory.shape,
                generation,
                Arrays.stream(ordinals).mapToObj(directory.vectors::get).toList()));
    }

    Codebook result() {
        return requireNonNull(result);
    }
}
