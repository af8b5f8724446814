package dunlin.http.routes;

import com.fasterxml.jackson.core.JsonGenerator;
import dunlin.http.message.Reply;
import java.io.IOException;

/**
 * What a node says about itself, so that the console can show commands that work.
 *
 * @param launcher the command line, as typed in the folder that the node is installed in
 */
public record ThisNode(String version, int respPort, String launcher) implements Reply {
    @Override
    public void writeFields(JsonGenerator out) throws IOException {
        out.writeNumberField("respPort", respPort);
        out.writeStringField("launcher", launcher);
    }
}
