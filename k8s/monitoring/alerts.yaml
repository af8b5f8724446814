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
        - alert: DunlinNodeUnreachable
          expr: dunlin_cluster_nodes{state="unreachable"} > 0
          for: 1m
          labels:
            severity: critical
          annotations:
            summary: "{{ $labels.pod }} has not heard from another node for longer than a failover takes."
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
