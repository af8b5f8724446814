package dunlin.security;

import dunlin.actors.naming.Names;
import dunlin.load.Capacity;
import dunlin.load.ScopedService;
import dunlin.migration.job.SetJobs;
import org.jspecify.annotations.Nullable;

/** Gives each client of one API its {@link Guard}. Any thread may call. */
public final class Guards {
    private final KeyRing ring;
    private final ScopedService service;
    private final Names names;
    private final SetJobs jobs;

    public Guards(KeyRing ring, ScopedService service, Names names, SetJobs jobs) {
        this.ring = ring;
        this.service = service;
        this.names = names;
        this.jobs = jobs;
    }

    /** Whether clients must show a key. */
    public boolean isLocked() {
        return ring.isLocked();
    }

    /** See {@link KeyRing#permitOf}. */
    public Permit permitOf(@Nullable KeyHash shown) {
        return ring.permitOf(shown);
    }

    public Guard guardOf(Permit permit) {
        return new Guard(
                permit,
                GuardedService.of(service, names, permit),
                new GuardedNames(names, permit),
                new GuardedJobs(jobs, permit),
                new GuardedKeys(ring, permit));
    }

    public Capacity capacity() {
        return service.capacity();
    }
}
