# So that three nodes fit on a laptop.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: dunlin
spec:
  template:
    spec:
      containers:
        - name: dunlin
          env:
            - name: DUNLIN_MEMORY
              value: 256m
            - name: DUNLIN_JAVA_OPTS
              value: -Xmx256m
          resources:
            requests:
              cpu: 250m
              memory: 1Gi
            limits:
              memory: 1Gi
