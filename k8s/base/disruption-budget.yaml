# Evictions go one at a time, so that a stopping node has others to hand its slots to.
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: dunlin
spec:
  maxUnavailable: 1
  # A pod that cannot start must not block the drain of its machine.
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      app.kubernetes.io/name: dunlin
