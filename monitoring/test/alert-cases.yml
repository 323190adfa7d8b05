# Run with `promtool test rules`. For each alert, job "bad" has the fault and job "good" has not.
rule_files:
  - ../alerts.yml

tests:
  - interval: 1m
    input_series:
      - series: ssr_cache_mismatches_total{job="bad",layer="component",name="Clock"}
        values: 1+0x50
      - series: ssr_cache_mismatches_total{job="good",layer="page",name="/"}
        values: 1+0x50
      - series: ssr_cache_mismatches_total{job="good",layer="component",name="Card"}
        values: 0+0x50
    alert_rule_test:
      - eval_time: 45m
        alertname: SsrCacheMismatch
        exp_alerts:
          - exp_labels: { job: bad, name: Clock, severity: critical }
            exp_annotations:
              summary: Clock rendered differently from its cached markup
              description: It reads something outside its key. The inspector shows the place that differs.

  - interval: 1m
    input_series:
      - series: ssr_cache_requests_total{job="bad",layer="component",name="Card",result="hit"}
        values: 0+60x50
      - series: ssr_cache_requests_total{job="bad",layer="component",name="Card",result="bypass"}
        values: 0+540x50
      - series: ssr_cache_requests_total{job="good",layer="component",name="Card",result="hit"}
        values: 0+540x50
      - series: ssr_cache_requests_total{job="good",layer="component",name="Card",result="miss"}
        values: 0+60x50
      - series: ssr_cache_requests_total{job="good",layer="component",name="Rare",result="hit"}
        values: 0+0x50
      - series: ssr_cache_requests_total{job="good",layer="component",name="Rare",result="miss"}
        values: 0+1x50
    alert_rule_test:
      - eval_time: 45m
        alertname: SsrCacheLowHitRate
        exp_alerts:
          - exp_labels: { job: bad, layer: component, name: Card, severity: warning }
            exp_annotations:
              summary: Card is served from the cache 10% of the time
              description: The inspector lists why it is bypassed or not stored.

  - interval: 1m
    input_series:
      - series: ssr_cache_requests_total{job="bad",layer="component",name="Card",result="hit"}
        values: 0+600x50
      - series: ssr_cache_evictions_total{job="bad"}
        values: 0+600x50
      - series: ssr_cache_requests_total{job="good",layer="component",name="Card",result="hit"}
        values: 0+6000x50
      - series: ssr_cache_evictions_total{job="good"}
        values: 0+600x50
    alert_rule_test:
      - eval_time: 45m
        alertname: SsrCacheThrashing
        exp_alerts:
          - exp_labels: { job: bad, severity: warning }
            exp_annotations:
              summary: Entries are evicted before they are used
              description: Raise maxBytes, or make the keys coarser.

  - interval: 1m
    input_series:
      - series: ssr_cache_errors_total{job="bad",layer="page",name="/shop"}
        values: 0+1x50
      - series: ssr_cache_errors_total{job="good",layer="page",name="/shop"}
        values: 3+0x50
    alert_rule_test:
      - eval_time: 45m
        alertname: SsrCacheErrors
        exp_alerts:
          - exp_labels: { job: bad, layer: page, name: /shop, severity: warning }
            exp_annotations:
              summary: Caching keeps failing for /shop
              description: Pages are served uncached. The error events in onEvent hold what was thrown.

  - interval: 1m
    input_series:
      - series: ssr_cache_store_unavailable{job="bad"}
        values: 1+0x50
      - series: ssr_cache_store_unavailable{job="good"}
        values: 0+0x44 1+0x5
    alert_rule_test:
      - eval_time: 45m
        alertname: SsrCacheStoreUnavailable
        exp_alerts:
          - exp_labels: { job: bad, severity: critical }
            exp_annotations:
              summary: The shared store is being skipped
              description: Pages are still served, but purges do not reach other processes.

  - interval: 1m
    input_series:
      - series: ssr_cache_store_errors_total{job="bad"}
        values: 0+30x50
      - series: ssr_cache_store_duration_seconds_count{job="bad"}
        values: 0+120x50
      - series: ssr_cache_store_errors_total{job="good"}
        values: 0+1x50
      - series: ssr_cache_store_duration_seconds_count{job="good"}
        values: 0+120x50
    alert_rule_test:
      - eval_time: 45m
        alertname: SsrCacheStoreErrors
        exp_alerts:
          - exp_labels: { job: bad, severity: warning }
            exp_annotations:
              summary: 25% of calls to the shared store fail
              description: Check that the store has memory to spare and answers within storeTimeout.

  - interval: 1m
    input_series:
      - series: ssr_cache_store_duration_seconds_bucket{job="bad",operation="read",le="0.05"}
        values: 0+50x50
      - series: ssr_cache_store_duration_seconds_bucket{job="bad",operation="read",le="0.1"}
        values: 0+100x50
      - series: ssr_cache_store_duration_seconds_bucket{job="bad",operation="read",le="+Inf"}
        values: 0+100x50
      - series: ssr_cache_store_duration_seconds_bucket{job="good",operation="read",le="0.05"}
        values: 0+99x50
      - series: ssr_cache_store_duration_seconds_bucket{job="good",operation="read",le="0.1"}
        values: 0+100x50
      - series: ssr_cache_store_duration_seconds_bucket{job="good",operation="read",le="+Inf"}
        values: 0+100x50
    alert_rule_test:
      - eval_time: 45m
        alertname: SsrCacheStoreSlow
        exp_alerts:
          - exp_labels: { job: bad, severity: warning }
            exp_annotations:
              summary: One read in 20 from the shared store takes over 50 ms
              description: Each miss in a process waits for that read. Check the store's load and the network.
