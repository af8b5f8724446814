package dunlin.resp.command;

import static java.util.Objects.requireNonNull;

import dunlin.diskann.Element;
import dunlin.diskann.Hit;
import dunlin.resp.protocol.Reply;
import java.util.List;

/** How VSIM and VLINKS lay out elements: names alone, or else a flat list in RESP2 and a map by name in RESP3. */
record HitFormat(boolean withScores, boolean withAttributes) {

    Reply reply(List<Hit> hits) {
        return out -> {
            int extras = (withScores ? 1 : 0) + (withAttributes ? 1 : 0);
            if (extras > 0 && out.isResp3()) {
                out.map(hits.size());
            } else {
                out.array((1L + extras) * hits.size());
            }
            for (Hit hit : hits) {
                out.string(hit.element().name());
                if (extras > 1 && out.isResp3()) {
                    out.array(extras);
                }
                if (withScores) {
                    out.real(hit.score());
                }
                if (withAttributes) {
                    attributes(hit.element()).writeTo(out);
                }
            }
        };
    }

    static Reply attributes(Element element) {
        return Reply.stringOrNull(requireNonNull(element.revision()).attributes());
    }
}
