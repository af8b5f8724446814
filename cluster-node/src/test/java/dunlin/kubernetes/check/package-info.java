/** {@code ./dunlin kubernetes-check}: the trial overlay on a real control plane, and what an operator does to it. */
package dunlin.kubernetes.check;
