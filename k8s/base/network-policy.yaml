# Without --cluster-ca, this is all that protects the cluster port. Probes come from the pod's own machine, which no policy
# stops. Egress is open, since the addresses of the API server and the database differ from one site to the next.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: dunlin
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: dunlin
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels:
              app.kubernetes.io/name: dunlin
      ports:
        - port: cluster
        - port: management
    # A pod of this namespace that has the label, or any pod of a namespace that has it.
    - from:
        - podSelector:
            matchLabels:
              dunlin-client: "true"
        - namespaceSelector:
            matchLabels:
              dunlin-client: "true"
      ports:
        - port: resp
        - port: http
    # Prometheus, by a label on its namespace.
    - from:
        - namespaceSelector:
            matchLabels:
              dunlin-monitor: "true"
      ports:
        - port: management
