package dunlin.console;

import static org.assertj.core.api.Assertions.assertThat;

import dunlin.faults.Shell;
import dunlin.node.NodeProcess;
import dunlin.persistence.FaultPoint;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Keys;

class DeleteTest {
    @RegisterExtension
    final Tab tab = new Tab();

    @Test
    void enterShowsWhatAHalfTypedFilterMatchesAndDeletesNothing() {
        Client node = Client.shared();
        node.fill("console-doomed", 12, 2);
        tab.open(node, "/sets/console-doomed");
        preview(".n + 1");
        tab.sees(
                "dialog",
                "matches 12 of the 12 elements of console-doomed in database 0",
                "the whole set",
                "e0009 And 2 more");
        tab.press(Keys.ENTER);
        tab.seesExactly("dialog", List.of());

        preview(".n > 99");
        tab.sees("dialog", "Nothing matches");
        tab.click("Close");
        assertThat(node.get("sets/console-doomed").get("size").asInt()).isEqualTo(12);
    }

    @Test
    void deleteThatIsCutOffSaysThatItRunsAndThenThatItMayHaveHappened(@TempDir Path data) {
        // One commit fills the set, and the next is the first of the delete's three steps.
        var crash = Map.of("DUNLIN_JAVA_OPTS", NodeProcess.QUICK_START + " -Ddunlin.crashAt=AFTER_COMMIT:2");
        try (NodeProcess process = NodeProcess.start(data, crash)) {
            var node = new Client(process, "none");
            node.fill("large", 2500, 2);
            tab.open(node, "/sets/large");
            preview(".n >= 0");
            tab.sees("dialog", "Delete 2,500 elements?");

            Shell.signal(process.pid(), "STOP");
            try {
                tab.click("Delete 2,500 elements");
                tab.sees("dialog [role=status]", "Deleting…");
            } finally {
                Shell.signal(process.pid(), "CONT");
            }
            tab.sees("dialog .failure", "does not answer", "may have been done, wholly or in part");
            assertThat(process.awaitExit()).isEqualTo(FaultPoint.EXIT_STATUS);
        }
        try (NodeProcess process = NodeProcess.start(data)) {
            assertThat(new Client(process, "none").get("sets/large").get("size").asInt())
                    .isEqualTo(1500);
            process.kill();
        }
    }

    private void preview(String filter) {
        tab.click("Delete by filter");
        tab.with("dialog input", input -> input.sendKeys(filter, Keys.ENTER));
    }
}
