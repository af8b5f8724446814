/**
 * The stand-in for what runs on a cluster's machines: chiefly the kubelet, and as much of a container runtime, a network
 * plugin, DNS and a volume provisioner as the manifests need. It refuses a pod that asks for more.
 */
package dunlin.kubernetes.kubelet;
