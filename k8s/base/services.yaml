# For clients. Any node answers for any key.
apiVersion: v1
kind: Service
metadata:
  name: dunlin
spec:
  selector:
    app.kubernetes.io/name: dunlin
  ports:
    - name: resp
      port: 6379
      targetPort: resp
    - name: http
      port: 8080
      targetPort: http
---
# Gives each pod a name, such as dunlin-0.dunlin-nodes, which lasts while it starts and stops.
apiVersion: v1
kind: Service
metadata:
  name: dunlin-nodes
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector:
    app.kubernetes.io/name: dunlin
  ports:
    - name: management
      port: 7626
      targetPort: management
