package dunlin.cluster;

import dunlin.persistence.jdbc.Roster;
import dunlin.wire.proto.Wire;
import org.apache.pekko.actor.Address;

/**
 * One run of a node, this one included.
 *
 * @param id 0 for whichever node is at the address
 * @param address as HOST:PORT
 */
public record Peer(long id, String address) {
    public static Peer of(Wire.Node node) {
        return new Peer(node.getId(), node.getAddress());
    }

    static Peer of(Roster.Identity node) {
        return new Peer(node.id(), node.address());
    }

    static String addressOf(Address member) {
        return member.getHost().orElseThrow() + ":" + member.getPort().orElseThrow();
    }

    public Wire.Node encode() {
        return Wire.Node.newBuilder().setId(id).setAddress(address).build();
    }
}
