package dunlin.console;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.awaitility.core.ThrowingRunnable;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebDriverException;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.interactions.Actions;
import org.openqa.selenium.logging.LogEntry;
import org.openqa.selenium.logging.LogType;

/**
 * The console as a user works it. Every step waits until it is possible.
 *
 * <p>Any test fails if a script throws, the content security policy blocks something, or a request goes anywhere but to
 * the node.
 */
final class Tab implements AfterEachCallback {
    private static final Duration PATIENCE = Duration.ofMinutes(1);

    /** A test may provoke these. */
    private static final String FAILED_CALL = "\\S+/v1/\\S+ - Failed to load resource: .*";

    private @Nullable String origin;

    static void eventually(ThrowingRunnable assertion) {
        await().atMost(PATIENCE)
                .pollInSameThread()
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(30))
                .ignoreExceptionsInstanceOf(WebDriverException.class)
                .untilAsserted(assertion);
    }

    /** @param place what follows the {@code #} */
    void open(Client node, String place) {
        driver().get(node.origin() + "/console/#" + place);
        origin = node.origin();
    }

    void reload() {
        driver().navigate().refresh();
    }

    void back() {
        driver().navigate().back();
    }

    /** The text of each visible element that a selector finds, all read at one moment. */
    List<String> texts(String selector) {
        return strings("""
                return [...document.querySelectorAll(arguments[0])]
                  .filter((element) => element.checkVisibility())
                  .map((element) => (element.innerText ?? element.textContent).replace(/\\s+/g, ' ').trim());
                """, selector);
    }

    /** Waits for an element that has all these parts in its text. */
    void sees(String selector, String... parts) {
        eventually(() -> assertThat(texts(selector))
                .as(selector)
                .anySatisfy(text -> assertThat(text).contains(parts)));
    }

    void seesMatch(String selector, String pattern) {
        eventually(() -> assertThat(texts(selector)).as(selector).anyMatch(text -> text.matches(pattern), pattern));
    }

    void seesExactly(String selector, List<String> texts) {
        eventually(() -> assertThat(texts(selector)).as(selector).isEqualTo(texts));
    }

    /** Presses the button or follows the link of that name. An open dialog hides all others. */
    void click(String name) {
        eventually(() -> {
            WebElement control = control(name);
            assertThat(control.isEnabled()).as("%s is enabled", name).isTrue();
            control.click();
        });
    }

    WebElement control(String name) {
        Object found = script("""
                const scope = document.querySelector('dialog[open]') ?? document;
                return [...scope.querySelectorAll('a, button, label')]
                  .find((control) => control.checkVisibility() && (control.ariaLabel ?? control.innerText) === arguments[0]);
                """, name);
        assertThat(found).as("a control named %s", name).isNotNull();
        return (WebElement) requireNonNull(found);
    }

    /** Replaces what the visible field of that name holds. */
    void fill(String field, CharSequence... keys) {
        with(":is(input, textarea)[name=%s]:not([hidden] *)".formatted(field), input -> {
            input.clear();
            input.sendKeys(keys);
        });
    }

    void with(String selector, Consumer<WebElement> action) {
        eventually(() -> action.accept(driver().findElement(By.cssSelector(selector))));
    }

    /** Types into whatever has the focus. */
    void press(CharSequence... keys) {
        new Actions(driver()).sendKeys(keys).perform();
    }

    /** The name that a screen reader gives to what has the focus. */
    String focused() {
        return requireNonNull(driver().switchTo().activeElement().getAccessibleName());
    }

    void tabTo(String name) {
        for (int presses = 0; presses < 40 && !focused().startsWith(name); presses++) {
            press(Keys.TAB);
        }
        assertThat(focused()).startsWith(name);
    }

    @Nullable
    Object script(String body, Object... arguments) {
        return driver().executeScript(body, arguments);
    }

    List<String> strings(String body, Object... arguments) {
        return ((List<?>) requireNonNull(script(body, arguments)))
                .stream().map(String::valueOf).toList();
    }

    /** Waits until the top of an element is in the window. */
    void seesInWindow(String selector) {
        eventually(() -> assertThat(script("""
                        const { top } = document.querySelector(arguments[0]).getBoundingClientRect();
                        return top >= 0 && top < innerHeight;
                        """, selector)).isEqualTo(true));
    }

    /** @param scheme {@code light} or {@code dark} */
    void setSystemTheme(String scheme) {
        driver().executeCdpCommand(
                        "Emulation.setEmulatedMedia",
                        Map.of("features", List.of(Map.of("name", "prefers-color-scheme", "value", scheme))));
    }

    void setConnected(boolean connected) {
        driver().executeCdpCommand("Network.setBlockedURLs", Map.of("urls", connected ? List.of() : List.of("*")));
    }

    @Override
    public void afterEach(ExtensionContext context) {
        if (origin == null) {
            return;
        }
        script("localStorage.clear(); sessionStorage.clear();");
        driver().get("about:blank");
        setConnected(true);
        List<String> complaints = log(LogType.BROWSER);
        List<String> requested = log(LogType.PERFORMANCE).stream()
                .filter(event -> event.contains("\"Network.requestWillBeSent\""))
                .map(event ->
                        Client.parse(event).at("/message/params/request/url").asText())
                // The browser's own icons, such as that of a time input.
                .filter(url -> !url.startsWith("data:"))
                .toList();
        assertThat(complaints).allMatch(line -> line.matches(FAILED_CALL));
        String node = origin + "/";
        assertThat(requested).contains(node + "console/main.js").allMatch(url -> url.startsWith(node));
    }

    private static List<String> log(String type) {
        return driver().manage().logs().get(type).getAll().stream()
                .map(LogEntry::getMessage)
                .toList();
    }

    private static ChromeDriver driver() {
        return Chromium.shared();
    }
}
