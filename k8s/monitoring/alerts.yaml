# Without the Prometheus Operator, what is under spec is a rule file as it stands.
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  name: dunlin
spec:
  groups:
    - name: dunlin
      rules:
        - alert: DunlinNodeDown
          expr: up{job="dunlin"} == 0
          for: 3m
          labels:
            severity: critical
          annotations:
            summary: "{{ $labels.pod }} does not answer. Read its last log lines."
        # A pod that is deleted or cannot be scheduled is no target, so it has no "up" to be 0. The last clause needs
        # kube-state-metrics. Without that, a pod that was scaled away counts too, for a day.
        - alert: DunlinPodGone
          expr: >-
            group by (namespace, pod) (last_over_time(up{job="dunlin"}[1d]))
            unless on (namespace, pod) up{job="dunlin"}
            unless on (namespace) count by (namespace) (up{job="dunlin"})
            >= on (namespace) max by (namespace) (kube_statefulset_replicas{statefulset="dunlin"})
          for: 5m
          labels:
            severity: critical
          annotations:
            summary: "{{ $labels.pod }} is gone, and has not been replaced. Look at the StatefulSet's events."
        - alert: DunlinAbsent
          expr: absent(up{job="dunlin"})
          for: 5m
          labels:
            severity: critical
          annotations:
            summary: "Prometheus finds no Dunlin node at all."
        # Every node reports the whole cluster's troubles, and the description quotes them.
        - alert: DunlinNodeLost
          expr: max by (namespace) (dunlin_troubles{kind="lost-node"}) > 0
          for: 2m
          labels:
            severity: critical
          annotations:
            summary: "A node went without a clean stop. Start it again, or run dunlin forget."
            description: >-
              {{ range query (printf "count by (detail) (dunlin_trouble_detail{kind='lost-node', namespace='%s'})" $labels.namespace)
              | sortByLabel "detail" }}{{ .Labels.detail }}. {{ end }}
        - alert: DunlinSlotsWithoutOwner
          expr: max by (namespace) (dunlin_troubles{kind="ownerless-slots"}) > 0
          for: 1m
          labels:
            severity: critical
          annotations:
            summary: "Some sets have no owner, so commands on them wait and are refused."
            description: >-
              {{ range query (printf "count by (detail) (dunlin_trouble_detail{kind='ownerless-slots', namespace='%s'})" $labels.namespace)
              | sortByLabel "detail" }}{{ .Labels.detail }}. {{ end }}
        # A stall seems to end each time that a statement times out, so one healthy scrape does not count.
        - alert: DunlinDatabaseStalled
          expr: >-
            max by (namespace) (max_over_time(dunlin_troubles{kind="stalled-database"}[45s])) > 0
            unless on (namespace) dunlin_database_up == 0
          for: 1m
          labels:
            severity: critical
          annotations:
            summary: "The database keeps nodes waiting. Look at its locks, its disk and the network."
            description: >-
              {{ range query (printf "count by (detail) (dunlin_trouble_detail{kind='stalled-database', namespace='%s'})" $labels.namespace)
              | sortByLabel "detail" }}{{ .Labels.detail }}. {{ end }}
        - alert: DunlinReplicasMissing
          expr: max by (namespace) (dunlin_troubles{kind="missing-replicas"}) > 0
          for: 10m
          labels:
            severity: warning
          annotations:
            summary: "Some sets lack replicas, so a failover would be slower. Add a node or memory."
            description: >-
              {{ range query (printf "count by (detail) (dunlin_trouble_detail{kind='missing-replicas', namespace='%s'})" $labels.namespace)
              | sortByLabel "detail" }}{{ .Labels.detail }}. {{ end }}
        - alert: DunlinDrainStuck
          expr: max by (namespace) (dunlin_troubles{kind="stuck-drain"}) > 0
          for: 5m
          labels:
            severity: warning
          annotations:
            summary: "A drain gets no further. Add a node or memory, or undo it."
            description: >-
              {{ range query (printf "count by (detail) (dunlin_trouble_detail{kind='stuck-drain', namespace='%s'})" $labels.namespace)
              | sortByLabel "detail" }}{{ .Labels.detail }}. {{ end }}
        - alert: DunlinObjectStoreUnusable
          expr: max by (namespace) (dunlin_troubles{kind="unusable-object-store"}) > 0
          for: 2m
          labels:
            severity: critical
          annotations:
            summary: "The object store cannot be used, so the journal grows and some sets may not load."
            description: >-
              {{ range query (printf "count by (detail) (dunlin_trouble_detail{kind='unusable-object-store', namespace='%s'})" $labels.namespace)
              | sortByLabel "detail" }}{{ .Labels.detail }}. {{ end }}
        - alert: DunlinNodeUnreachable
          expr: max by (namespace) (dunlin_troubles{kind="unreachable-node"}) > 0
          for: 1m
          labels:
            severity: critical
          annotations:
            summary: "A node has been silent for longer than a failover takes, and has not been put out."
            description: >-
              {{ range query (printf "count by (detail) (dunlin_trouble_detail{kind='unreachable-node', namespace='%s'})" $labels.namespace)
              | sortByLabel "detail" }}{{ .Labels.detail }}. {{ end }}
        - alert: DunlinRestarting
          expr: resets(dunlin_uptime_seconds[30m]) > 2
          labels:
            severity: warning
          annotations:
            summary: "{{ $labels.pod }} keeps restarting. Look for partitions, pauses and its memory limit."
        - alert: DunlinDatabaseAway
          expr: dunlin_database_up == 0
          for: 1m
          labels:
            severity: critical
          annotations:
            summary: "{{ $labels.pod }} cannot reach the database, and refuses writes."
        - alert: DunlinWritesRefused
          expr: >-
            sum without (api, code) (rate(dunlin_errors_total{
            code=~"OOM|MISCONF|TRYAGAIN|UNCERTAIN|out-of-memory|disk-full|unavailable|outcome-unknown"}[2m])) > 0
          for: 5m
          labels:
            severity: critical
          annotations:
            summary: "{{ $labels.pod }} refuses commands for want of memory, disk or an owner."
        - alert: DunlinCommitsFailing
          expr: rate(dunlin_commit_failures_total[2m]) > 0
          for: 5m
          labels:
            severity: critical
          annotations:
            summary: "{{ $labels.pod }} cannot commit. Look at the database's log and its disk."
        - alert: DunlinCheckpointsFailing
          expr: increase(dunlin_checkpoint_failures_total[15m]) > 2
          labels:
            severity: warning
          annotations:
            summary: "{{ $labels.pod }} cannot write checkpoints, so the journal grows and recovery slows."
        - alert: DunlinSlowCommits
          expr: histogram_quantile(0.99, rate(dunlin_commit_duration_seconds_bucket[5m])) > 0.5
          for: 10m
          labels:
            severity: warning
          annotations:
            summary: "{{ $labels.pod }} waits over 0.5 s for one commit in a hundred. Look at the database."
        - alert: DunlinSlowSearches
          expr: histogram_quantile(0.99, rate(dunlin_operation_duration_seconds_bucket{kind="search"}[5m])) > 0.25
          for: 10m
          labels:
            severity: warning
          annotations:
            summary: "{{ $labels.pod }} takes over 0.25 s for one search in a hundred. Its log has the slow ones."
        - alert: DunlinReplicaLag
          expr: dunlin_replica_lag_seconds > 5
          for: 5m
          labels:
            severity: warning
          annotations:
            summary: "{{ $labels.pod }} has a set whose replica is too far behind to answer reads."
        - alert: DunlinReplicaNotLoaded
          expr: dunlin_replicas_loading > 0
          for: 30m
          labels:
            severity: warning
          annotations:
            summary: "{{ $labels.pod }} has a set whose replica has not loaded. Its node may lack the memory."
        - alert: DunlinLinkBacklog
          expr: dunlin_link_backlog_elements > 10000
          for: 30m
          labels:
            severity: warning
          annotations:
            summary: "{{ $labels.pod }} links more slowly than it is written, which slows its searches."
        - alert: DunlinMemoryHigh
          expr: dunlin_memory_used_bytes / dunlin_memory_budget_bytes > 0.9
          for: 30m
          labels:
            severity: warning
          annotations:
            summary: "{{ $labels.pod }} is near its --memory. Idle sets leave first; then writes are refused."
        - alert: DunlinMigrationsAborting
          expr: increase(dunlin_migrations_total{outcome="aborted"}[30m]) > 3
          labels:
            severity: warning
          annotations:
            summary: "{{ $labels.pod }} has aborted several migrations. The console gives their reasons."
        - alert: DunlinVersionsDiffer
          expr: count by (namespace) (count by (namespace, version) (dunlin_version)) > 1
          for: 1h
          labels:
            severity: warning
          annotations:
            summary: "An upgrade has not finished, and rebalancing is paused."
