package dunlin.persistence.objects;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dunlin.persistence.StartFailure;
import dunlin.persistence.bucket.ObjectStoreSettings;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.Statement;
import java.time.Duration;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OwnershipTest extends StoreSuite {
    @Test
    void anotherClusterIsRefused() {
        turnOn();

        assertThatThrownBy(() -> open(connect("other.db"), "store", Duration.ZERO))
                .isInstanceOf(StartFailure.class)
                .hasMessageContaining("belongs to another cluster");
    }

    @Test
    void copyOfTheDatabaseIsCaughtUntilAnOperatorHandsTheStoreOver() throws Exception {
        turnOn();
        write(IntStream.range(0, 10));
        try (Connection connection = database.source().getConnection();
                Statement statement = connection.createStatement()) {
            statement.execute("VACUUM INTO '" + folder.resolve("copy.db") + "'");
        }
        ObjectStore early = open(connect("copy.db"), "store", Duration.ZERO);
        write(IntStream.range(0, 10));
        trim();

        early.probe();
        assertThat(early.trouble().orElseThrow()).contains("newer copy of this database");
        assertThatThrownBy(() -> open(connect("copy.db"), "store", Duration.ZERO))
                .hasMessageContaining("delete the object 'owner'");

        Files.delete(folder.resolve("store/owner"));
        early.probe();
        assertThat(early.trouble().orElseThrow()).contains("none of this cluster's objects");
        store.probe();
        assertThat(store.trouble()).isEmpty();
    }

    @Test
    void storeMovesOnlyToWhereAllItsObjectsAre() throws IOException {
        turnOn();
        write(IntStream.range(0, 1100));
        Path copies = Files.createDirectories(
                folder.resolve("new").resolve(objectFolder().getFileName()));
        for (File object : objects()) {
            assertThatThrownBy(() -> open(tables, "new", Duration.ZERO)).hasMessageContaining("does not have them all");
            Files.copy(object.toPath(), copies.resolve(object.getName()));
        }

        assertThat(open(tables, "new", Duration.ZERO).trouble()).isEmpty();
        assertThatThrownBy(() -> write(IntStream.of(1))).hasMessageContaining("has moved");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "objects",
                "file:",
                "file://host/x",
                "s3://",
                "s3://B",
                "s3://bucket/../x",
                "s3://key:secret@bucket",
                "gs://bucket"
            })
    void locationOfAnotherFormIsRefused(String location) {
        assertThatThrownBy(() -> new ObjectStoreSettings(location, Duration.ZERO, Map.of()))
                .hasMessageStartingWith("--object-store must be");
    }
}
