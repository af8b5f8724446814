apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: dunlin
spec:
  replicas: 3
  serviceName: dunlin-nodes
  # After an outage no pod has to wait for a lower one that cannot start. Updates still go one pod at a time.
  podManagementPolicy: Parallel
  updateStrategy:
    type: RollingUpdate
  # The folder is a cache, but it also remembers a drain, which must not come back with a later scale-up.
  persistentVolumeClaimRetentionPolicy:
    whenScaled: Delete
    whenDeleted: Retain
  selector:
    matchLabels:
      app.kubernetes.io/name: dunlin
  template:
    metadata:
      labels:
        app.kubernetes.io/name: dunlin
    spec:
      serviceAccountName: dunlin
      # A Service named dunlin-http would otherwise set DUNLIN_HTTP_PORT, which the node reads as a flag.
      enableServiceLinks: false
      # 5 s of preStop, 60 of hand-off and 20 for requests in flight. The rest is for the last checkpoints.
      terminationGracePeriodSeconds: 120
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile:
          type: RuntimeDefault
      # Preferences, so that a pod whose machine or zone is lost can start on another.
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: dunlin
        - topologyKey: topology.kubernetes.io/zone
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: dunlin
      containers:
        - name: dunlin
          image: dunlin:0.1.0
          args:
            - serve
            - --node=$(POD_NAME)
            - --data=/var/lib/dunlin
            - --host=0.0.0.0
            - --cluster-host=$(POD_IP)
            - --discover-pods=app.kubernetes.io/name=dunlin
            - --resp-port=6379
            - --http-port=8080
            - --management-port=7626
            - --cluster-port=17355
          env:
            - name: POD_NAME
              valueFrom:
                fieldRef:
                  fieldPath: metadata.name
            - name: POD_IP
              valueFrom:
                fieldRef:
                  fieldPath: status.podIP
            - name: DUNLIN_JDBC_URL
              valueFrom:
                secretKeyRef:
                  name: dunlin-database
                  key: jdbc-url
            - name: DUNLIN_API_KEY
              valueFrom:
                secretKeyRef:
                  name: dunlin-keys
                  key: api-key
            - name: DUNLIN_READ_KEY
              valueFrom:
                secretKeyRef:
                  name: dunlin-keys
                  key: read-key
                  optional: true
            # Without this Secret, checkpoints stay in the database.
            - name: DUNLIN_OBJECT_STORE
              valueFrom:
                secretKeyRef: {name: dunlin-object-store, key: url, optional: true}
            - name: AWS_REGION
              valueFrom:
                secretKeyRef: {name: dunlin-object-store, key: region, optional: true}
            - name: AWS_ENDPOINT_URL_S3
              valueFrom:
                secretKeyRef: {name: dunlin-object-store, key: endpoint, optional: true}
            - name: AWS_ACCESS_KEY_ID
              valueFrom:
                secretKeyRef: {name: dunlin-object-store, key: access-key-id, optional: true}
            - name: AWS_SECRET_ACCESS_KEY
              valueFrom:
                secretKeyRef: {name: dunlin-object-store, key: secret-access-key, optional: true}
            - name: DUNLIN_HANDOFF_SECONDS
              value: "60"
            - name: DUNLIN_MEMORY
              value: 2g
            - name: DUNLIN_JAVA_OPTS
              value: -Xmx1g
          # The budget and the heap above, and 1Gi for the JVM itself and the page cache that holds full vectors.
          # There is no CPU limit: a throttled node answers its heartbeats late.
          resources:
            requests:
              cpu: "1"
              memory: 4Gi
            limits:
              memory: 4Gi
          ports:
            - name: resp
              containerPort: 6379
            - name: http
              containerPort: 8080
            # Discovery looks for this name.
            - name: management
              containerPort: 7626
            - name: cluster
              containerPort: 17355
          # Not /ready: a node that waits for its cluster gains nothing from a restart.
          startupProbe:
            httpGet:
              path: /alive
              port: management
            periodSeconds: 2
            timeoutSeconds: 2
            failureThreshold: 90
          livenessProbe:
            httpGet:
              path: /alive
              port: management
            periodSeconds: 10
            timeoutSeconds: 5
            failureThreshold: 3
          readinessProbe:
            httpGet:
              path: /ready
              port: management
            periodSeconds: 2
            timeoutSeconds: 2
            failureThreshold: 3
          # A node with little to hand off closes its ports before every proxy has learnt that it is going.
          lifecycle:
            preStop:
              exec:
                command: [sleep, "5"]
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - name: data
              mountPath: /var/lib/dunlin
            # Native libraries are unpacked here.
            - name: tmp
              mountPath: /tmp
      volumes:
        - name: tmp
          emptyDir: {}
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests:
            storage: 20Gi
