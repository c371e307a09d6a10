apiVersion: 1
groups:
  - name: RateCount
    orgId: 1
    folder: RateCount
    interval: 1m
    rules:
      # Looks back ten minutes. Raise `from` if an area's step is longer.
      - uid: ratecount-over-capacity
        title: Over capacity
        condition: breach
        for: 5m
        noDataState: OK
        execErrState: Error
        labels: {severity: warning}
        annotations:
          summary: >-
            {{ $labels.area }} at {{ $labels.site }} holds {{ printf "%.0f" $values.latest.Value }}%
            of its capacity.
        data:
          - refId: series
            datasourceUid: ratecount
            relativeTimeRange: {from: 600, to: 0}
            model:
              refId: series
              rawQuery: true
              resultFormat: time_series
              query: >-
                SELECT last("capacity_use_sure") FROM "occupancy" WHERE $timeFilter
                GROUP BY "site", "area"
          - refId: latest
            datasourceUid: __expr__
            model: {refId: latest, type: reduce, expression: series, reducer: last}
          - refId: breach
            datasourceUid: __expr__
            model:
              refId: breach
              type: threshold
              expression: latest
              conditions: [{evaluator: {type: gt, params: [100]}}]

      - uid: ratecount-sensor-silent
        title: Sensor silent
        condition: breach
        for: 5m
        noDataState: OK
        execErrState: Error
        labels: {severity: warning}
        annotations:
          summary: >-
            Sensor {{ $labels.sensor }} at {{ $labels.site }} gives no usable data.
            The sensor health dashboard says why.
        data:
          - refId: series
            datasourceUid: ratecount
            relativeTimeRange: {from: 180, to: 0}
            model:
              refId: series
              rawQuery: true
              resultFormat: time_series
              query: >-
                SELECT last("up") FROM "sensor_health" WHERE $timeFilter GROUP BY "site", "sensor"
          - refId: latest
            datasourceUid: __expr__
            model: {refId: latest, type: reduce, expression: series, reducer: last}
          - refId: breach
            datasourceUid: __expr__
            model:
              refId: breach
              type: threshold
              expression: latest
              conditions: [{evaluator: {type: lt, params: [1]}}]

      # The rules above are quiet without data, so this one is not. The newest interval is empty for
      # up to a minute even when all is well; `for` outlasts that.
      - uid: ratecount-service-silent
        title: RateCount silent
        condition: breach
        for: 5m
        noDataState: Alerting
        execErrState: Error
        labels: {severity: critical}
        annotations:
          summary: >-
            RateCount{{ with $labels.site }} at {{ . }}{{ end }} stores nothing.
            Check the service and its connection to InfluxDB.
        data:
          - refId: series
            datasourceUid: ratecount
            relativeTimeRange: {from: 86400, to: 0}
            model:
              refId: series
              rawQuery: true
              resultFormat: time_series
              query: >-
                SELECT count("up") FROM "sensor_health" WHERE $timeFilter GROUP BY time(5m), "site" fill(0)
          - refId: latest
            datasourceUid: __expr__
            model: {refId: latest, type: reduce, expression: series, reducer: last}
          - refId: breach
            datasourceUid: __expr__
            model:
              refId: breach
              type: threshold
              expression: latest
              conditions: [{evaluator: {type: lt, params: [1]}}]
