# A starting node lists the pods of its namespace to find the others. It asks the API server for nothing else.
apiVersion: v1
kind: ServiceAccount
metadata:
  name: dunlin
---
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  name: dunlin-discovery
rules:
  - apiGroups: [""]
    resources: [pods]
    verbs: [list]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata:
  name: dunlin-discovery
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: Role
  name: dunlin-discovery
subjects:
  - kind: ServiceAccount
    name: dunlin
