# The nodes. An overlay adds a namespace, and the Secret dunlin-database with the key jdbc-url.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - stateful-set.yaml
  - services.yaml
  - rbac.yaml
  - disruption-budget.yaml
  - network-policy.yaml
