/**
 * Tests of {@code k8s/} and the Compose file that need neither Kubernetes nor Docker.
 *
 * <p>The overlays are rendered by the real {@code kubectl}, and the nodes are real. {@link dunlin.kubernetes.ApiServer},
 * {@link dunlin.kubernetes.Controller} and {@link dunlin.kubernetes.RunningPod} stand in for the API server, the
 * StatefulSet controller and the kubelet.
 */
package dunlin.kubernetes;
