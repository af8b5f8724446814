package dunlin.migration.job;

import dunlin.actors.StartedNode;
import dunlin.persistence.ShardKey;
import dunlin.persistence.jdbc.Job;
import dunlin.service.Operation;
import dunlin.service.Read;
import dunlin.service.Refusal;
import dunlin.service.SetInfo;
import dunlin.service.Write;

/** The set that a job builds out of sight. Its methods block. */
record Stage(StartedNode node, ShardKey.Staged key) {
    boolean exists() {
        return node.store().tables().sets().find(key).isPresent();
    }

    <R> R run(Operation<R> operation) {
        return node.service().submit(key.encoded(), operation).join();
    }

    /** It has the set loaded. */
    SetInfo describe() {
        return run(new Read.Describe()).orElseThrow(Stage::gone);
    }

    Write.Successor successor(SetInfo verified, Job job) {
        return new Write.Built(key.restore(), verified.sequence(), job.id());
    }

    static Refusal gone() {
        return new Refusal(Refusal.Kind.NOT_FOUND, null, "the new set has expired, or its database was flushed");
    }
}
