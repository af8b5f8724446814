# Nodes on a PostgreSQL that you run. Write its URL into the file jdbc-url in this folder, and a key into api-key.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: dunlin
resources:
  - ../../base
images:
  - name: dunlin
    newName: dunlin
    newTag: 0.1.0
# A Secret's name ends in a hash of its contents, so a new password or key rolls the pods.
secretGenerator:
  - name: dunlin-database
    files:
      - jdbc-url
  - name: dunlin-keys
    files:
      - api-key
  # For an object store, write its URL and the other settings into object-store.env, and uncomment these three lines.
  # - name: dunlin-object-store
  #   envs:
  #     - object-store.env
