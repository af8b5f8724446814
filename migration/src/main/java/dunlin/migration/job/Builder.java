package dunlin.migration.job;

import dunlin.service.Write;

/**
 * How one kind of job builds its set. A method blocks, and may be called again after a crash, on any node. It tells whether
 * its step is over, or throws a {@link dunlin.service.Refusal}. One that will not pass aborts the job.
 */
interface Builder {
    void reserve();

    boolean copy();

    boolean catchUp();

    boolean verify();

    /** Gives the new set its name. */
    Write.Switched cutOver();
}
