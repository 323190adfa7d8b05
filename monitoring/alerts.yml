# Prometheus alert rules for ssr-cache. The thresholds are starting points: tune them to your traffic.
groups:
  - name: ssr-cache
    rules:
      # A level, not a rate: the component stays uncached until the process restarts.
      - alert: SsrCacheMismatch
        expr: sum by (job, name) (ssr_cache_mismatches_total{layer="component"}) > 0
        labels:
          severity: critical
        annotations:
          summary: '{{ $labels.name }} rendered differently from its cached markup'
          description: It reads something outside its key. The inspector shows the place that differs.

      - alert: SsrCacheLowHitRate
        expr: |
          sum by (job, layer, name) (rate(ssr_cache_requests_total{result=~"hit|stale"}[10m]))
            / sum by (job, layer, name) (rate(ssr_cache_requests_total[10m])) < 0.2
          and sum by (job, layer, name) (rate(ssr_cache_requests_total[10m])) > 1
        for: 30m
        labels:
          severity: warning
        annotations:
          summary: '{{ $labels.name }} is served from the cache {{ $value | humanizePercentage }} of the time'
          description: The inspector lists why it is bypassed or not stored.

      - alert: SsrCacheThrashing
        expr: |
          sum by (job) (rate(ssr_cache_evictions_total[10m]))
            > 0.5 * sum by (job) (rate(ssr_cache_requests_total{result=~"hit|stale"}[10m]))
          and sum by (job) (rate(ssr_cache_evictions_total[10m])) > 1
        for: 30m
        labels:
          severity: warning
        annotations:
          summary: Entries are evicted before they are used
          description: Raise maxBytes, or make the keys coarser.

      - alert: SsrCacheErrors
        expr: sum by (job, layer, name) (rate(ssr_cache_errors_total[5m])) > 0
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: 'Caching keeps failing for {{ or $labels.name "the whole cache" }}'
          description: Pages are served uncached. The error events in onEvent hold what was thrown.

      - alert: SsrCacheStoreUnavailable
        expr: sum by (job) (ssr_cache_store_unavailable) > 0
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: The shared store is being skipped
          description: Pages are still served, but purges do not reach other processes.

      - alert: SsrCacheStoreErrors
        expr: |
          sum by (job) (rate(ssr_cache_store_errors_total[5m]))
            / sum by (job) (rate(ssr_cache_store_duration_seconds_count[5m])) > 0.05
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: '{{ $value | humanizePercentage }} of calls to the shared store fail'
          description: Check that the store has memory to spare and answers within storeTimeout.

      - alert: SsrCacheStoreSlow
        expr: |
          histogram_quantile(0.95,
            sum by (job, le) (rate(ssr_cache_store_duration_seconds_bucket{operation="read"}[5m]))
          ) > 0.05
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: One read in 20 from the shared store takes over 50 ms
          description: Each miss in a process waits for that read. Check the store's load and the network.
