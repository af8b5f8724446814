package dunlin.ops.transfer;

import static org.assertj.core.api.Assertions.assertThat;

import dunlin.diskann.Bytes;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SeenIdsTest {
    @Test
    void idsAreRememberedAfterTheTableHasMovedToAFile() {
        try (var seen = new SeenIds()) {
            assertThat(IntStream.range(0, 120_000)
                            .filter(row -> seen.add(Bytes.utf8("id" + row), row).isPresent()))
                    .isEmpty();
            assertThat(IntStream.range(0, 120_000)
                            .filter(row -> seen.add(Bytes.utf8("id" + row), 0).orElse(-1) != row))
                    .isEmpty();
        }
    }
}
