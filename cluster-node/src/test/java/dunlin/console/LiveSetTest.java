package dunlin.console;

import static org.assertj.core.api.Assertions.assertThat;

import dunlin.security.KeyedNode;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.openqa.selenium.Keys;

/** Changing a live set, and keys, in the console. */
class LiveSetTest {
    private static final String LATEST_JOB = "table[aria-label=Jobs] tbody tr:first-child";

    @RegisterExtension
    final Tab tab = new Tab();

    private final Client admin = new Client(KeyedNode.get(), KeyedNode.WRITE_KEY);

    @Test
    void setIsConfiguredRebuiltCopiedRenamedAndGivenAnAlias() {
        admin.fill("shelf", 20, 4);
        signIn("/sets/shelf", KeyedNode.WRITE_KEY);

        tab.click("Settings");
        tab.fill("historySeconds", "7200", Keys.ENTER);
        tab.sees("[aria-label=Settings]", "History 2 h");
        tab.click("Rebuild");
        tab.fill("partitions", "3");
        tab.fill("text", "title", Keys.ENTER);
        tab.sees("[aria-label=Settings]", "Partitions 3");
        assertThat(admin.get("sets/shelf").at("/text/fields/0").asText()).isEqualTo("title");

        tab.click("Rename");
        tab.fill("to", "<b>case</b>", Keys.ENTER);
        tab.sees("h1", "<b>case</b>");
        tab.click("Copy");
        tab.fill("to", "<b>case</b>", Keys.ENTER);
        tab.sees("dialog .failure", "The name is taken");
        tab.fill("to", "crate", Keys.ENTER);
        tab.click("Jobs");
        tab.sees(LATEST_JOB, "Copy", "<b>case</b>", "crate", "Done");

        tab.click("Aliases");
        tab.click("New alias");
        tab.fill("alias", "store");
        tab.fill("set", "crate", Keys.ENTER);
        tab.click("Switch store");
        tab.fill("set", "<b>case</b>", Keys.ENTER);
        tab.sees("tr[data-key=store]", "<b>case</b>");
        tab.click("Delete store");
        tab.click("Delete");
        tab.seesExactly("tr[data-key=store]", List.of());
    }

    @Test
    void keyIsShownOnceAndItsHolderSeesOnlyItsOwn() {
        admin.fill("rented", 5, 2);
        admin.fill("private", 5, 2);
        signIn("/keys", KeyedNode.WRITE_KEY);

        tab.click("New key");
        tab.fill("name", "lodger");
        tab.with("select[name=access]", select -> select.sendKeys("write"));
        tab.fill("sets", "rent*");
        tab.fill("where", "n < 2", Keys.ENTER);
        tab.sees("dialog .failure", "must be a JSON object");
        tab.fill("where", "{\"field\": \"n\", \"lt\": 2}", Keys.ENTER);
        tab.sees("table[aria-label=Keys] tr", "lodger", "write", "rent*", "\"lt\":2");
        String key = tab.texts("[aria-label='Your new key'] code").getFirst();
        tab.click("Sign out");

        signIn("/overview", key);
        tab.seesExactly("#pages a", List.of("Sets", "Aliases", "Jobs"));
        tab.seesExactly("table[aria-label=Sets] tbody a", List.of("rented"));
        tab.click("rented");
        tab.sees(".tile", "Elements 2");
        assertThat(tab.control("Rebuild").isEnabled()).isFalse();
    }

    private void signIn(String place, String key) {
        tab.open(admin, place);
        tab.fill("key", key, Keys.ENTER);
    }
}
