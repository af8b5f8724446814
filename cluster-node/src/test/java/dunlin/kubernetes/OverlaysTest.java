package dunlin.kubernetes;

import static org.assertj.core.api.Assertions.assertThat;

import dunlin.node.NodeProcess;
import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.ContainerPort;
import io.fabric8.kubernetes.api.model.HTTPGetAction;
import io.fabric8.kubernetes.api.model.Probe;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicy;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicyIngressRule;
import io.fabric8.kubernetes.api.model.policy.v1.PodDisruptionBudget;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** The references between objects and the sums that must fit, none of which an API server checks. */
@ParameterizedClass
@EnumSource(Overlay.class)
class OverlaysTest {
    private static Manifest manifest;

    @Parameter
    Overlay overlay;

    @BeforeParameterizedClassInvocation
    static void render(Overlay overlay, @TempDir Path scratch) throws IOException {
        manifest = Manifest.parse(overlay.render(scratch));
    }

    @Test
    void everyObjectIsInOneNamespace() {
        assertThat(manifest.namespace()).isNotBlank();
        assertThat(manifest.objects())
                .filteredOn(object -> !object.getKind().equals("Namespace"))
                .extracting(object -> object.getMetadata().getNamespace())
                .containsOnly(manifest.namespace());
    }

    @Test
    void onlyTheTrialBringsADatabase() {
        assertThat(manifest.all(StatefulSet.class)).hasSize(overlay == Overlay.TRIAL ? 2 : 1);
    }

    @Test
    void eachStatefulSetSelectsItsOwnPodsAndHasAHeadlessService() {
        for (StatefulSet set : manifest.all(StatefulSet.class)) {
            assertThat(selected(Selector.of(set.getSpec().getSelector()))).isSameAs(set);
            var service =
                    manifest.get(Service.class, set.getSpec().getServiceName()).getSpec();
            assertThat(service.getClusterIP()).isEqualTo("None");
            assertThat(selected(new Selector(service.getSelector()))).isSameAs(set);
        }
    }

    @Test
    void servicesLeadToNamedPortsAndStayInsideTheCluster() {
        for (Service service : manifest.all(Service.class)) {
            assertThat(service.getSpec().getType()).isNull();
            assertThat(service.getSpec().getPorts())
                    .extracting(port -> port.getTargetPort().getStrVal())
                    .isSubsetOf(
                            portNames(selected(new Selector(service.getSpec().getSelector()))));
        }
    }

    @Test
    void discoveryDisruptionBudgetAndSpreadCountTheNodesAlone() {
        var budget = manifest.get(PodDisruptionBudget.class, "dunlin").getSpec();
        assertThat(budget.getMaxUnavailable().getIntVal()).isOne();
        assertThat(selected(Selector.of(budget.getSelector()))).isSameAs(manifest.nodes());
        assertThat(selected(Selector.parse(flag("--discover-pods")))).isSameAs(manifest.nodes());
        assertThat(manifest.pod().getTopologySpreadConstraints())
                .extracting(spread -> selected(Selector.of(spread.getLabelSelector())))
                .containsOnly(manifest.nodes());
    }

    @Test
    void nodesListenOnThePortsThatTheyDeclare() {
        assertThat(portNames(manifest.nodes())).containsExactlyInAnyOrder("resp", "http", "management", "cluster");
        for (ContainerPort port : manifest.container().getPorts()) {
            assertThat(flag("--" + port.getName() + "-port"))
                    .isEqualTo(port.getContainerPort().toString());
        }
    }

    @Test
    void unreadyNodeIsNotRestarted() {
        Container node = manifest.container();
        assertThat(List.of(node.getStartupProbe(), node.getLivenessProbe(), node.getReadinessProbe()))
                .extracting(Probe::getHttpGet)
                .allMatch(request -> request.getPort().getStrVal().equals("management"))
                .extracting(HTTPGetAction::getPath)
                .containsExactly("/alive", "/alive", "/ready");
    }

    @Test
    void databaseUrlComesFromTheSecret() {
        var reference = manifest.variable("DUNLIN_JDBC_URL").getValueFrom().getSecretKeyRef();
        assertThat(manifest.secret(reference)).startsWith("jdbc:postgresql://");
        for (StatefulSet set : manifest.all(StatefulSet.class)) {
            container(set).getEnv().stream()
                    .filter(variable -> variable.getName().equals("POSTGRES_PASSWORD"))
                    .map(variable -> manifest.secret(variable.getValueFrom().getSecretKeyRef()))
                    .forEach(password -> assertThat(manifest.secret(reference))
                            .contains("//" + set.getSpec().getServiceName() + "/")
                            .endsWith("password=" + password));
        }
    }

    @Test
    void nodesHaveAKey() {
        assertThat(manifest.apiKey()).isNotBlank();
        assertThat(manifest.container().getArgs()).noneMatch(argument -> argument.contains("unauthenticated"));
    }

    @Test
    void noServiceCanSetAFlag() {
        assertThat(manifest.pod().getEnableServiceLinks()).isFalse();
    }

    @Test
    void gracePeriodOutlastsAStop() {
        List<String> preStop =
                manifest.container().getLifecycle().getPreStop().getExec().getCommand();
        assertThat(preStop).startsWith("sleep");
        long handOff =
                Long.parseLong(manifest.variable("DUNLIN_HANDOFF_SECONDS").getValue());
        assertThat(manifest.pod().getTerminationGracePeriodSeconds())
                .isGreaterThanOrEqualTo(Long.parseLong(preStop.getLast()) + handOff + Allowance.CLOSING_SECONDS);
    }

    @Test
    void memoryLimitHoldsTheHeapAndTheBudget() {
        var resources = manifest.container().getResources();
        assertThat(resources.getRequests().get("memory"))
                .isEqualTo(resources.getLimits().get("memory"));
        Allowance.assertMemoryFits(
                resources.getLimits().get("memory").getNumericalAmount().longValueExact(),
                manifest.variable("DUNLIN_MEMORY").getValue(),
                manifest.variable("DUNLIN_JAVA_OPTS").getValue());
    }

    /** The {@code restricted} policy does not ask for this. */
    @Test
    void rootFileSystemsAreReadOnly() {
        assertThat(manifest.all(StatefulSet.class))
                .allMatch(set -> container(set).getSecurityContext().getReadOnlyRootFilesystem());
    }

    @Test
    void nodesRunAsTheUserOfTheImage() throws IOException {
        var pod = manifest.pod().getSecurityContext();
        assertThat(Files.readAllLines(NodeProcess.projectRoot().resolve("Dockerfile")))
                .contains("USER " + pod.getRunAsUser() + ":" + pod.getFsGroup());
    }

    @Test
    void eachPortIsOpenOnlyToThoseWhoNeedIt() {
        Map<String, String> client = Map.of("dunlin-client", "true");
        for (StatefulSet set : manifest.all(StatefulSet.class)) {
            assertThat(openPorts(set, Map.of("app", "stranger"))).isEmpty();
            if (set == manifest.nodes()) {
                assertThat(openPorts(set, client)).containsExactlyInAnyOrder("resp", "http");
                assertThat(openPorts(set, manifest.labels())).containsExactlyInAnyOrder("cluster", "management");
                assertThat(openPorts(set, Map.of("dunlin-monitor", "true"))).containsExactly("management");
            } else {
                assertThat(openPorts(set, client)).isEmpty();
                assertThat(openPorts(set, manifest.labels())).isEqualTo(portNames(set));
            }
        }
    }

    /** The ports that the policies open to a pod with these labels, or to one whose namespace has them. */
    private static List<String> openPorts(StatefulSet target, Map<String, String> labels) {
        List<NetworkPolicy> policies = manifest.all(NetworkPolicy.class).stream()
                .filter(policy -> selected(Selector.of(policy.getSpec().getPodSelector())) == target)
                .toList();
        assertThat(policies).isNotEmpty();
        return policies.stream()
                .flatMap(policy -> policy.getSpec().getIngress().stream())
                .filter(rule -> admits(rule, labels))
                .flatMap(rule -> rule.getPorts().isEmpty()
                        ? portNames(target).stream()
                        : rule.getPorts().stream().map(port -> port.getPort().getStrVal()))
                .toList();
    }

    private static boolean admits(NetworkPolicyIngressRule rule, Map<String, String> labels) {
        return rule.getFrom().isEmpty()
                || rule.getFrom().stream()
                        .anyMatch(peer -> Stream.of(peer.getPodSelector(), peer.getNamespaceSelector())
                                .filter(Objects::nonNull)
                                .allMatch(selector -> Selector.of(selector).matches(labels)));
    }

    /** The one StatefulSet whose pods a selector picks. */
    private static StatefulSet selected(Selector selector) {
        List<StatefulSet> sets = manifest.all(StatefulSet.class).stream()
                .filter(set -> selector.matches(
                        set.getSpec().getTemplate().getMetadata().getLabels()))
                .toList();
        assertThat(sets).as("selected by %s", selector).hasSize(1);
        return sets.getFirst();
    }

    private static Container container(StatefulSet set) {
        return set.getSpec().getTemplate().getSpec().getContainers().getFirst();
    }

    private static List<String> portNames(StatefulSet set) {
        return container(set).getPorts().stream().map(ContainerPort::getName).toList();
    }

    private static String flag(String name) {
        return manifest.container().getArgs().stream()
                .filter(argument -> argument.startsWith(name + "="))
                .findAny()
                .orElseThrow()
                .substring(name.length() + 1);
    }
}
