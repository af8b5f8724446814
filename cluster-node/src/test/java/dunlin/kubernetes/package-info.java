/**
 * Tests of {@code k8s/} and the Compose file that need neither a control plane nor Docker. The packages below this one
 * are {@code ./dunlin kubernetes-check}.
 */
package dunlin.kubernetes;
