# Three small nodes and their own PostgreSQL, for trying Dunlin. The database has no standby and no backup.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: dunlin-trial
resources:
  - ../../base
  - namespace.yaml
  - postgres.yaml
  - postgres-network-policy.yaml
patches:
  - path: small-nodes.yaml
secretGenerator:
  - name: dunlin-database
    literals:
      - password=only-for-a-trial
      - jdbc-url=jdbc:postgresql://postgres/dunlin?user=dunlin&password=only-for-a-trial
  - name: dunlin-keys
    literals:
      - api-key=only-for-a-trial
