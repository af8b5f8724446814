# For "promtool test rules". AlertsTest runs it, with what is under spec in k8s/monitoring/alerts.yaml as rules.yaml.
# A value stands for a minute unless a case says otherwise. A test of ALERTS also shows that no other alert fires.
rule_files: [rules.yaml]
evaluation_interval: 15s
tests:
  - name: a deleted pod fires until it is back, though its namesake elsewhere runs
    interval: 1m
    input_series:
      - {series: 'up{job="dunlin", namespace="a", pod="dunlin-0"}', values: 1x90}
      - {series: 'up{job="dunlin", namespace="a", pod="dunlin-1"}', values: 1 1 stale _x15 1x5}
      - {series: 'up{job="dunlin", namespace="b", pod="dunlin-1"}', values: 1x90}
    promql_expr_test:
      - expr: &firing count by (alertname, pod) (ALERTS{alertstate="firing"})
        eval_time: 6m
        exp_samples: []
      - expr: *firing
        eval_time: 8m
        exp_samples:
          - {labels: '{alertname="DunlinPodGone", pod="dunlin-1"}', value: 1}
      - expr: *firing
        eval_time: 15m
        exp_samples:
          - {labels: '{alertname="DunlinPodGone", pod="dunlin-1"}', value: 1}
      - {expr: *firing, eval_time: 20m, exp_samples: []}

  - name: a pod that was scaled away is not gone, but one that the StatefulSet still wants is
    interval: 1m
    input_series:
      - {series: 'up{job="dunlin", namespace="a", pod="dunlin-0"}', values: 1x90}
      - {series: 'up{job="dunlin", namespace="a", pod="dunlin-1"}', values: 1x20 stale}
      - {series: 'up{job="dunlin", namespace="a", pod="dunlin-2"}', values: 1 1 stale}
      - {series: 'kube_statefulset_replicas{namespace="a", statefulset="dunlin"}', values: 3 3 2x40}
    promql_expr_test:
      - {expr: *firing, eval_time: 15m, exp_samples: []}
      - expr: *firing
        eval_time: 30m
        exp_samples:
          - {labels: '{alertname="DunlinPodGone", pod="dunlin-1"}', value: 1}
          - {labels: '{alertname="DunlinPodGone", pod="dunlin-2"}', value: 1}

  - name: no pod is left
    interval: 1m
    input_series:
      - {series: 'up{job="dunlin", namespace="a", pod="dunlin-0"}', values: 1 1 stale}
    promql_expr_test:
      - expr: *firing
        eval_time: 8m
        exp_samples:
          - {labels: '{alertname="DunlinAbsent"}', value: 1}
          - {labels: '{alertname="DunlinPodGone", pod="dunlin-0"}', value: 1}

  - name: a pod does not answer
    interval: 1m
    input_series:
      - {series: 'up{job="dunlin", namespace="a", pod="dunlin-0"}', values: 1 0x10}
    promql_expr_test:
      - {expr: *firing, eval_time: 3m, exp_samples: []}
      - expr: *firing
        eval_time: 5m
        exp_samples:
          - {labels: '{alertname="DunlinNodeDown", pod="dunlin-0"}', value: 1}

  - name: lost nodes make one alert for their own cluster, until they are forgotten
    interval: 1m
    input_series:
      - {series: 'up{job="dunlin", namespace="a", pod="dunlin-0"}', values: 1x90}
      - {series: 'dunlin_troubles{kind="lost-node", namespace="a", pod="dunlin-0"}', values: 2x5 0x5}
      - {series: 'dunlin_troubles{kind="lost-node", namespace="a", pod="dunlin-1"}', values: 2x5 0x5}
      - {series: 'dunlin_troubles{kind="lost-node", namespace="b", pod="dunlin-0"}', values: 0x3 1 0x6}
      - series: 'dunlin_trouble_detail{kind="lost-node", namespace="a", pod="dunlin-0", detail="dunlin-3 went without a clean stop, and has not come back"}'
        values: 1x20
      - series: 'dunlin_trouble_detail{kind="lost-node", namespace="a", pod="dunlin-0", detail="dunlin-2 went without a clean stop, and has not come back"}'
        values: 1x20
      - series: 'dunlin_trouble_detail{kind="lost-node", namespace="a", pod="dunlin-1", detail="dunlin-2 went without a clean stop, and has not come back"}'
        values: 1x20
      - series: 'dunlin_trouble_detail{kind="lost-node", namespace="b", pod="dunlin-0", detail="other went without a clean stop, and has not come back"}'
        values: 1x20
    promql_expr_test:
      - {expr: *firing, eval_time: 1m, exp_samples: []}
      - expr: *firing
        eval_time: 4m
        exp_samples:
          - {labels: '{alertname="DunlinNodeLost"}', value: 1}
      - {expr: *firing, eval_time: 7m, exp_samples: []}
    alert_rule_test:
      - eval_time: 4m
        alertname: DunlinNodeLost
        exp_alerts:
          - exp_labels: {namespace: a, severity: critical}
            exp_annotations:
              summary: "A node went without a clean stop. Start it again, or run dunlin forget."
              description: "dunlin-2 went without a clean stop, and has not come back. dunlin-3 went without a clean stop, and has not come back. "

  - name: a silent node stays listed
    interval: 1m
    input_series:
      - {series: 'up{job="dunlin", namespace="a", pod="dunlin-0"}', values: 1x90}
      - {series: 'dunlin_troubles{kind="unreachable-node", namespace="a", pod="dunlin-0"}', values: 1x20}
      - series: 'dunlin_trouble_detail{kind="unreachable-node", namespace="a", pod="dunlin-0", detail="dunlin-1 does not answer"}'
        values: 1x20
    promql_expr_test:
      - {expr: *firing, eval_time: 45s, exp_samples: []}
      - expr: *firing
        eval_time: 2m
        exp_samples:
          - {labels: '{alertname="DunlinNodeUnreachable"}', value: 1}
    alert_rule_test:
      - eval_time: 2m
        alertname: DunlinNodeUnreachable
        exp_alerts:
          - exp_labels: {namespace: a, severity: critical}
            exp_annotations:
              summary: "A node has been silent for longer than a failover takes, and has not been put out."
              description: "dunlin-1 does not answer. "

  - name: slots stay without an owner
    interval: 1m
    input_series:
      - {series: 'up{job="dunlin", namespace="a", pod="dunlin-0"}', values: 1x90}
      - {series: 'dunlin_troubles{kind="ownerless-slots", namespace="a", pod="dunlin-0"}', values: 1x20}
      - series: 'dunlin_trouble_detail{kind="ownerless-slots", namespace="a", pod="dunlin-0", detail="Slot 7 has no owner that answers"}'
        values: 1x20
    promql_expr_test:
      - {expr: *firing, eval_time: 45s, exp_samples: []}
      - expr: *firing
        eval_time: 2m
        exp_samples:
          - {labels: '{alertname="DunlinSlotsWithoutOwner"}', value: 1}
    alert_rule_test:
      - eval_time: 2m
        alertname: DunlinSlotsWithoutOwner
        exp_alerts:
          - exp_labels: {namespace: a, severity: critical}
            exp_annotations:
              summary: "Some sets have no owner, so commands on them wait and are refused."
              description: "Slot 7 has no owner that answers. "

  - name: replicas stay missing
    interval: 1m
    input_series:
      - {series: 'up{job="dunlin", namespace="a", pod="dunlin-0"}', values: 1x90}
      - {series: 'dunlin_troubles{kind="missing-replicas", namespace="a", pod="dunlin-0"}', values: 1x20}
      - series: 'dunlin_trouble_detail{kind="missing-replicas", namespace="a", pod="dunlin-0", detail="dunlin-0 owns 1 set that lacks a replica"}'
        values: 1x20
    promql_expr_test:
      - {expr: *firing, eval_time: 9m, exp_samples: []}
      - expr: *firing
        eval_time: 11m
        exp_samples:
          - {labels: '{alertname="DunlinReplicasMissing"}', value: 1}
    alert_rule_test:
      - eval_time: 11m
        alertname: DunlinReplicasMissing
        exp_alerts:
          - exp_labels: {namespace: a, severity: warning}
            exp_annotations:
              summary: "Some sets lack replicas, so a failover would be slower. Add a node or memory."
              description: "dunlin-0 owns 1 set that lacks a replica. "

  - name: a stuck drain gives its reason
    interval: 1m
    input_series:
      - {series: 'up{job="dunlin", namespace="a", pod="dunlin-0"}', values: 1x90}
      - {series: 'dunlin_troubles{kind="stuck-drain", namespace="a", pod="dunlin-0"}', values: 1x20}
      - series: 'dunlin_trouble_detail{kind="stuck-drain", namespace="a", pod="dunlin-0", detail="dunlin-0 cannot finish its drain: no other node takes sets"}'
        values: 1x20
    promql_expr_test:
      - {expr: *firing, eval_time: 4m, exp_samples: []}
      - expr: *firing
        eval_time: 6m
        exp_samples:
          - {labels: '{alertname="DunlinDrainStuck"}', value: 1}
    alert_rule_test:
      - eval_time: 6m
        alertname: DunlinDrainStuck
        exp_alerts:
          - exp_labels: {namespace: a, severity: warning}
            exp_annotations:
              summary: "A drain gets no further. Add a node or memory, or undo it."
              description: "dunlin-0 cannot finish its drain: no other node takes sets. "

  - name: an object store that stays away fires
    interval: 1m
    input_series:
      - {series: 'up{job="dunlin", namespace="a", pod="dunlin-0"}', values: 1x90}
      - {series: 'dunlin_troubles{kind="unusable-object-store", namespace="a", pod="dunlin-0"}', values: 1x20}
    promql_expr_test:
      - {expr: *firing, eval_time: 1m, exp_samples: []}
      - expr: *firing
        eval_time: 3m
        exp_samples:
          - {labels: '{alertname="DunlinObjectStoreUnusable"}', value: 1}

  - name: a stall fires though some scrapes miss it, and a single slow statement does not
    interval: 15s
    input_series:
      - {series: 'up{job="dunlin", namespace="a", pod="dunlin-0"}', values: 1x90}
      - {series: 'dunlin_troubles{kind="stalled-database", namespace="a", pod="dunlin-0"}', values: 1 0x10 1 1 0 1 1 0 1 1}
      - series: 'dunlin_trouble_detail{kind="stalled-database", namespace="a", pod="dunlin-0", detail="dunlin-0 has been waiting for the database for over 3 seconds"}'
        values: 1x20
    promql_expr_test:
      - {expr: *firing, eval_time: 1m, exp_samples: []}
      - expr: *firing
        eval_time: 4m15s
        exp_samples:
          - {labels: '{alertname="DunlinDatabaseStalled"}', value: 1}
    alert_rule_test:
      - eval_time: 4m15s
        alertname: DunlinDatabaseStalled
        exp_alerts:
          - exp_labels: {namespace: a, severity: critical}
            exp_annotations:
              summary: "The database keeps nodes waiting. Look at its locks, its disk and the network."
              description: "dunlin-0 has been waiting for the database for over 3 seconds. "

  - name: a database that is away is not also stalled
    interval: 1m
    input_series:
      - {series: 'up{job="dunlin", namespace="a", pod="dunlin-0"}', values: 1x90}
      - {series: 'dunlin_troubles{kind="stalled-database", namespace="a", pod="dunlin-0"}', values: 1x5}
      - {series: 'dunlin_database_up{namespace="a", pod="dunlin-0"}', values: 0x5}
    promql_expr_test:
      - expr: *firing
        eval_time: 3m
        exp_samples:
          - {labels: '{alertname="DunlinDatabaseAway", pod="dunlin-0"}', value: 1}

  - name: a sick node fires every alert on its own figures, and a healthy one none
    interval: 1m
    input_series:
      - {series: 'up{job="dunlin", namespace="a", pod="dunlin-0"}', values: 1x90}
      - {series: 'dunlin_uptime_seconds{namespace="a", pod="dunlin-0"}', values: 0+60x70}
      - {series: 'dunlin_errors_total{code="invalid", namespace="a", pod="dunlin-0"}', values: 0+5x70}
      - {series: 'dunlin_commit_failures_total{namespace="a", pod="dunlin-0"}', values: 3x70}
      - {series: 'dunlin_checkpoint_failures_total{namespace="a", pod="dunlin-0"}', values: 3x70}
      - {series: 'dunlin_commit_duration_seconds_bucket{le="0.25", namespace="a", pod="dunlin-0"}', values: 0+100x70}
      - {series: 'dunlin_commit_duration_seconds_bucket{le="1.0", namespace="a", pod="dunlin-0"}', values: 0+100x70}
      - {series: 'dunlin_commit_duration_seconds_bucket{le="+Inf", namespace="a", pod="dunlin-0"}', values: 0+100x70}
      - {series: 'dunlin_operation_duration_seconds_bucket{kind="search", le="0.1", namespace="a", pod="dunlin-0"}', values: 0+100x70}
      - {series: 'dunlin_operation_duration_seconds_bucket{kind="search", le="0.5", namespace="a", pod="dunlin-0"}', values: 0+100x70}
      - {series: 'dunlin_operation_duration_seconds_bucket{kind="search", le="+Inf", namespace="a", pod="dunlin-0"}', values: 0+100x70}
      - {series: 'dunlin_replica_lag_seconds{namespace="a", pod="dunlin-0"}', values: 1x70}
      - {series: 'dunlin_replicas_loading{namespace="a", pod="dunlin-0"}', values: 0x70}
      - {series: 'dunlin_link_backlog_elements{namespace="a", pod="dunlin-0"}', values: 500x70}
      - {series: 'dunlin_memory_used_bytes{namespace="a", pod="dunlin-0"}', values: 80x70}
      - {series: 'dunlin_memory_budget_bytes{namespace="a", pod="dunlin-0"}', values: 100x70}
      - {series: 'dunlin_migrations_total{outcome="done", namespace="a", pod="dunlin-0"}', values: 0+1x70}
      - {series: 'dunlin_version{version="1", namespace="a", pod="dunlin-0"}', values: 1x70}
      - {series: 'up{job="dunlin", namespace="a", pod="dunlin-1"}', values: 1x90}
      - {series: 'dunlin_uptime_seconds{namespace="a", pod="dunlin-1"}', values: 60x50 0 60 0 60 0 60x20}
      - {series: 'dunlin_errors_total{code="TRYAGAIN", namespace="a", pod="dunlin-1"}', values: 0+5x70}
      - {series: 'dunlin_commit_failures_total{namespace="a", pod="dunlin-1"}', values: 0+1x70}
      - {series: 'dunlin_checkpoint_failures_total{namespace="a", pod="dunlin-1"}', values: 0+1x70}
      - {series: 'dunlin_commit_duration_seconds_bucket{le="0.25", namespace="a", pod="dunlin-1"}', values: 0+90x70}
      - {series: 'dunlin_commit_duration_seconds_bucket{le="1.0", namespace="a", pod="dunlin-1"}', values: 0+100x70}
      - {series: 'dunlin_commit_duration_seconds_bucket{le="+Inf", namespace="a", pod="dunlin-1"}', values: 0+100x70}
      - {series: 'dunlin_operation_duration_seconds_bucket{kind="search", le="0.1", namespace="a", pod="dunlin-1"}', values: 0+90x70}
      - {series: 'dunlin_operation_duration_seconds_bucket{kind="search", le="0.5", namespace="a", pod="dunlin-1"}', values: 0+100x70}
      - {series: 'dunlin_operation_duration_seconds_bucket{kind="search", le="+Inf", namespace="a", pod="dunlin-1"}', values: 0+100x70}
      - {series: 'dunlin_replica_lag_seconds{namespace="a", pod="dunlin-1"}', values: 9x70}
      - {series: 'dunlin_replicas_loading{namespace="a", pod="dunlin-1"}', values: 1x70}
      - {series: 'dunlin_link_backlog_elements{namespace="a", pod="dunlin-1"}', values: 20000x70}
      - {series: 'dunlin_memory_used_bytes{namespace="a", pod="dunlin-1"}', values: 95x70}
      - {series: 'dunlin_memory_budget_bytes{namespace="a", pod="dunlin-1"}', values: 100x70}
      - {series: 'dunlin_migrations_total{outcome="aborted", namespace="a", pod="dunlin-1"}', values: 0+1x70}
      - {series: 'dunlin_version{version="2", namespace="a", pod="dunlin-1"}', values: 1x70}
    promql_expr_test:
      - expr: *firing
        eval_time: 65m
        exp_samples:
          - {labels: '{alertname="DunlinRestarting", pod="dunlin-1"}', value: 1}
          - {labels: '{alertname="DunlinWritesRefused", pod="dunlin-1"}', value: 1}
          - {labels: '{alertname="DunlinCommitsFailing", pod="dunlin-1"}', value: 1}
          - {labels: '{alertname="DunlinCheckpointsFailing", pod="dunlin-1"}', value: 1}
          - {labels: '{alertname="DunlinSlowCommits", pod="dunlin-1"}', value: 1}
          - {labels: '{alertname="DunlinSlowSearches", pod="dunlin-1"}', value: 1}
          - {labels: '{alertname="DunlinReplicaLag", pod="dunlin-1"}', value: 1}
          - {labels: '{alertname="DunlinReplicaNotLoaded", pod="dunlin-1"}', value: 1}
          - {labels: '{alertname="DunlinLinkBacklog", pod="dunlin-1"}', value: 1}
          - {labels: '{alertname="DunlinMemoryHigh", pod="dunlin-1"}', value: 1}
          - {labels: '{alertname="DunlinMigrationsAborting", pod="dunlin-1"}', value: 1}
          - {labels: '{alertname="DunlinVersionsDiffer"}', value: 1}
