package dunlin.release;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** What one run of a part has to work with. The folder is its own. */
record Trial(Build released, Build current, Databases databases, Backend backend, Path folder, boolean full) {

    /** An empty data folder and an empty database. */
    Site newSite(String name) throws IOException {
        Path home = Files.createDirectory(folder.resolve(name));
        return new Site(home, backend == Backend.SQLITE ? null : databases.create("template1"));
    }

    /** No node may be running on the original. */
    Site copy(Site original, String name) throws IOException {
        Path home = Files.createDirectory(folder.resolve(name));
        original.copyDataTo(home);
        return new Site(
                home,
                original.database() == null
                        ? null
                        : databases.create(original.database().name()));
    }
}
