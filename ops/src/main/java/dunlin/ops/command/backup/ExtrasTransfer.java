package dunlin.ops.command.backup;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dunlin.diskann.Bytes;
import dunlin.ops.backup.Extras;
import dunlin.ops.command.client.Api;
import dunlin.ops.command.client.CommandFailure;
import dunlin.ops.command.client.Report;
import dunlin.persistence.SetKey;
import java.net.http.HttpResponse;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Reads a cluster's aliases and stored keys for a backup, and brings them back. */
record ExtrasTransfer(PatientApi api, Report out) {
    private static final int CONFLICT = 409;

    /** A node of release 0.1.0 has neither, nor routes for them. */
    Extras read(SetChoice.Filter filter) {
        JsonNode access = api.read(api.get("/v1/access"));
        if (access.path("confinedToElements").asBoolean()) {
            throw new CommandFailure(
                    "this key sees only some elements, and restoring its backup would delete the others; use export");
        }
        List<Extras.SavedAlias> aliases = new ArrayList<>();
        if (access.has("admin")) {
            for (int database : filter.databases) {
                api.forEach(
                        "/v1/aliases?db=" + database,
                        "aliases",
                        each -> aliases.add(new Extras.SavedAlias(
                                new SetKey(database, Api.nameOf(each.path("alias"))), Api.nameOf(each.path("set")))));
            }
        }
        filter.follow(aliases);
        List<JsonNode> keys = new ArrayList<>();
        if (filter.takesAll() && access.path("admin").asBoolean()) {
            api.forEach("/v1/keys?hashes=true", "keys", keys::add);
        } else if (filter.takesAll() && access.has("admin")) {
            out.line("The stored keys are left out, because only an admin key can read them");
        }
        return new Extras(
                aliases.stream().filter(alias -> filter.wants(alias.target())).toList(), keys);
    }

    /** @param replace whether an alias that stands for another set is switched */
    void restoreAliases(List<Extras.SavedAlias> aliases, boolean replace) {
        int restored = 0;
        for (Extras.SavedAlias saved : aliases) {
            String path = "/v1/aliases/" + Api.segment(saved.alias().name()) + "?db="
                    + saved.alias().database();
            HttpResponse<byte[]> live = api.get(path);
            Optional<Bytes> now = api.lacks(live, "alias")
                    ? Optional.empty()
                    : Optional.of(Api.nameOf(api.read(live).path("set")));
            if (now.equals(Optional.of(saved.set()))) {
                continue;
            } else if (now.isPresent() && !replace) {
                out.line("Passing over the alias " + saved.alias().label() + ", which stands for another set by now");
                continue;
            }
            ObjectNode order = Api.JSON.createObjectNode();
            order.putObject("set").put("base64", saved.set().array());
            HttpResponse<byte[]> response = api.put(path, order);
            if (api.lacks(response, "set") || api.isAbout(response, CONFLICT, "alias")) {
                out.line("Passing over the alias " + saved.alias().label() + ": "
                        + (response.statusCode() == CONFLICT ? "a set has its name" : "its set does not exist"));
            } else {
                var _ = api.read(response);
                restored++;
                now.ifPresent(_ -> out.line("Switched the alias "
                        + saved.alias().label() + " back to " + saved.target().label()));
            }
        }
        if (restored > 0) {
            out.line("Restored " + restored + (restored == 1 ? " alias" : " aliases"));
        }
    }

    /** A key that the cluster has already stays as it is. */
    void restoreKeys(List<JsonNode> keys) {
        int restored = 0;
        for (JsonNode key : keys) {
            ObjectNode order = ((ObjectNode) key.deepCopy()).without("id");
            HttpResponse<byte[]> response =
                    api.put("/v1/keys/" + Api.segment(key.path("id").asText()), order);
            if (!api.isAbout(response, CONFLICT, "id")) {
                var _ = api.read(response);
                restored++;
            }
        }
        out.line(
                keys.isEmpty()
                        ? "The backup has no stored keys"
                        : "Restored " + SetProgress.count(restored, "key")
                                + (restored == keys.size() ? "" : "; the others were already there"));
    }
}
