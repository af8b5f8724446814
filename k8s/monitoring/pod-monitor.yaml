apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  name: dunlin
spec:
  # Makes the job "dunlin".
  jobLabel: app.kubernetes.io/name
  selector:
    matchLabels:
      app.kubernetes.io/name: dunlin
  podMetricsEndpoints:
    - port: management
      interval: 15s
