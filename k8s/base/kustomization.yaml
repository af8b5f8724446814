# The nodes. An overlay adds a namespace, the Secret dunlin-database with jdbc-url, and dunlin-keys with api-key.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - stateful-set.yaml
  - services.yaml
  - rbac.yaml
  - disruption-budget.yaml
  - network-policy.yaml
