# Grafana fills these in from its environment; docs/influxdb.md has the values for InfluxDB 1, 2 and 3.
apiVersion: 1
datasources:
  - name: RateCount
    uid: ratecount
    type: influxdb
    access: proxy
    url: $RATECOUNT_INFLUX_URL
    jsonData:
      version: InfluxQL
      dbName: $RATECOUNT_INFLUX_DATABASE
      httpMode: POST
      timeInterval: 3m
      httpHeaderName1: Authorization
    secureJsonData:
      httpHeaderValue1: $RATECOUNT_INFLUX_AUTHORIZATION
