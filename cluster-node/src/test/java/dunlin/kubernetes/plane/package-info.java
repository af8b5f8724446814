/** A real Kubernetes control plane, and the ways to ask it. It must run in a network namespace of its own. */
package dunlin.kubernetes.plane;
