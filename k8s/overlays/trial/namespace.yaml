apiVersion: v1
kind: Namespace
metadata:
  name: dunlin-trial
  labels:
    pod-security.kubernetes.io/enforce: restricted
