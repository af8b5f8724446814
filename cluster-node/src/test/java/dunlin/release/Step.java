package dunlin.release;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A line of the script.
 *
 * @param place its file, line number and text
 * @param correction the right reply, where the release gives a wrong one
 */
record Step(
        String place, Request request, Mask mask, @Nullable JsonNode correction) {

    sealed interface Request {}

    /** One line, quoted as in redis-cli. */
    record Resp(String command) implements Request {}

    record Route(String method, String path, String body) implements Request {}

    record Management(String path) implements Request {}

    record ClientCommand(List<String> arguments) implements Request {}

    /** Repeats a GET until a field of its reply has a value. */
    record Await(String path, String field, String value) implements Request {}

    /** Chooses the key that later routes and client commands show. */
    record UseKey(String key) implements Request {}
}
