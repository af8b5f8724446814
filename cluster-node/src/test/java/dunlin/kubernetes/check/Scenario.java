package dunlin.kubernetes.check;

import java.io.IOException;
import java.util.Locale;

/** The scenarios, in the order in which they run. Each that has nodes leaves three of this build. */
enum Scenario {
    MANIFESTS,
    ROLLOUT,
    DISCOVERY,
    EVICTION,
    SCALING,
    RESTART;

    boolean needsNodes() {
        return this != MANIFESTS;
    }

    /** Says in a few words what it has shown, or throws. */
    String play(Deployment deployment) throws IOException {
        return switch (this) {
            case MANIFESTS -> Validation.play(deployment);
            case ROLLOUT -> deployment.underLoad(Rollout::play);
            case DISCOVERY -> deployment.underLoad(Discovery::play);
            case EVICTION -> deployment.underLoad(Evictions::play);
            case SCALING -> deployment.underLoad(Scaling::upAndDown);
            case RESTART -> Scaling.toZeroAndBack(deployment);
        };
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
