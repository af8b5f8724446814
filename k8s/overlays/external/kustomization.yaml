# Nodes on a PostgreSQL that you run. Write its URL into the file jdbc-url in this folder.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: dunlin
resources:
  - ../../base
images:
  - name: dunlin
    newName: dunlin
    newTag: 0.1.0
# The Secret's name ends in a hash of the URL, so a new password rolls the pods.
secretGenerator:
  - name: dunlin-database
    files:
      - jdbc-url
