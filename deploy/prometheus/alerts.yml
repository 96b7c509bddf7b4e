groups:
  - name: stoa-requests
    rules:
      - alert: StoaProcessDown
        expr: up{job="stoa"} == 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.instance }} does not answer."

      - alert: StoaCheckoutFailing
        expr: |
          sum(rate(stoa_rpc_server_duration_seconds_count{component="orders", method="Checkout", code=~"internal|unknown|unavailable|deadline_exceeded|data_loss"}[5m]))
            / sum(rate(stoa_rpc_server_duration_seconds_count{component="orders", method="Checkout"}[5m]))
            > 0.01
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: "{{ $value | humanizePercentage }} of checkouts fail."

      - alert: StoaOperationsFailing
        expr: |
          sum by (component) (rate(stoa_graphql_server_duration_seconds_count{code=~"internal|unknown|unavailable|deadline_exceeded|data_loss"}[5m]))
            / sum by (component) (rate(stoa_graphql_server_duration_seconds_count[5m]))
            > 0.05
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "{{ $value | humanizePercentage }} of the operations of {{ $labels.component }} lose fields."

      - alert: StoaCallsFailing
        expr: |
          sum by (target) (rate(stoa_rpc_client_duration_seconds_count{code=~"internal|unknown|unavailable|deadline_exceeded|data_loss"}[5m]))
            / sum by (target) (rate(stoa_rpc_client_duration_seconds_count[5m]))
            > 0.05
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "{{ $value | humanizePercentage }} of the RPCs sent to {{ $labels.target }} fail."

      - alert: StoaBreakerOpen
        expr: max by (target, hop) (stoa_circuit_breaker_open) == 1
        for: 1m
        labels: { severity: warning }
        annotations:
          summary: "Calls to {{ $labels.target }} are refused, because it is silent or slow."

      - alert: StoaQueriesSlow
        expr: |
          histogram_quantile(0.95, sum by (component, le) (rate(stoa_graphql_server_duration_seconds_bucket{kind="query"}[5m])))
            > 1
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "One in twenty queries to {{ $labels.component }} takes over a second."

  - name: stoa-background
    rules:
      - alert: StoaSagasStuck
        expr: max(stoa_sagas_stuck) > 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: "{{ $value }} orders have a step that keeps failing. stoa verify names them."

      - alert: StoaOutboxBehind
        expr: max by (component) (stoa_outbox_age_seconds) > 60
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: "Events of {{ $labels.component }} have waited {{ $value | humanizeDuration }}. Check NATS."

      - alert: StoaConsumerBehind
        expr: max by (consumer) (stoa_consumer_lag_events) > 100
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.consumer }} is {{ $value }} events behind, so what it keeps is stale."

      - alert: StoaDeadLetters
        expr: max by (consumer) (stoa_dead_letters) > 0
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.consumer }} gave up on {{ $value }} events. stoa events shows them."
