package dunlin.security;

import dunlin.migration.job.Reshaping;
import dunlin.migration.job.SetJobs;
import dunlin.persistence.SetKey;
import dunlin.persistence.jdbc.Job;
import dunlin.service.Confinement;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Rebuilds and copies as one key may use them. It sees the jobs on those sets that it reaches as a whole. */
public final class GuardedJobs {
    private static final int JOBS_AT_ONCE = 500;

    private final SetJobs jobs;
    private final Permit permit;

    GuardedJobs(SetJobs jobs, Permit permit) {
        this.jobs = jobs;
        this.permit = permit;
    }

    public CompletableFuture<Job> rebuild(SetKey set, Reshaping change) {
        return Guard.attempt(() -> {
            permit.requireWhole(set);
            return new Audit(permit)
                    .of(jobs.rebuild(set, change, permit.confinement()), () -> "started to rebuild " + set.label());
        });
    }

    /** See {@link SetJobs#copy}. */
    public CompletableFuture<Job> copy(SetKey from, SetKey to, boolean replace, Optional<Instant> asOf) {
        return Guard.attempt(() -> {
            permit.requireWhole(from);
            permit.requireWhole(to);
            return new Audit(permit)
                    .of(
                            jobs.copy(from, to, replace, asOf, permit.confinement()),
                            () -> "started to copy " + from.label() + (replace ? " over " : " to ") + to.label());
        });
    }

    /** See {@link SetJobs#whenDecided}. */
    public CompletableFuture<Job> whenDecided(Job job) {
        return jobs.whenDecided(job);
    }

    public CompletableFuture<Job> find(long id) {
        return jobs.find(id).thenApply(job -> job.filter(this::sees).orElseThrow(SetJobs::noSuchJob));
    }

    /** Newest first, from below an id. */
    public CompletableFuture<List<Job>> list(long below, boolean activeOnly, int limit) {
        return Pages.matching(
                below,
                limit,
                from -> jobs.list(from, activeOnly, Math.min(JOBS_AT_ONCE, permit.isConfined() ? JOBS_AT_ONCE : limit)),
                Job::id,
                this::sees);
    }

    public CompletableFuture<Job> cancel(long id) {
        return find(id).thenCompose(job -> {
            permit.requireWhole(job.order().source());
            return new Audit(permit).of(jobs.cancel(id), () -> "cancelled job " + id);
        });
    }

    private boolean sees(Job job) {
        Confinement confinement = permit.confinement();
        return permit.access().covers(Access.READ)
                && confinement.elements() == null
                && confinement.reaches(job.order().source())
                && confinement.reaches(job.order().stage().set());
    }
}
