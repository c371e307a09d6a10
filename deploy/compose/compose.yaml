# A whole server: see README.md. Secrets come from the .env file that setup.sh writes.
services:
  mosquitto:
    image: eclipse-mosquitto:2.0
    restart: unless-stopped
    command: [sh, /etc/mosquitto/start.sh]
    environment:
      ACCOUNTS: ratecount:${MQTT_PASSWORD:?run ./setup.sh first} ${MQTT_ACCOUNTS:-}
    ports:
      - "1883:1883"
    volumes:
      - ./start-mosquitto.sh:/etc/mosquitto/start.sh:ro
      - ./mosquitto.conf:/etc/mosquitto/mosquitto.conf:ro
      - ../mosquitto/ratecount.conf:/etc/mosquitto/conf.d/ratecount.conf:ro
      - ../mosquitto/ratecount.acl:/etc/mosquitto/supplied.acl:ro
      - mosquitto:/mosquitto/data

  influxdb:
    image: influxdb:2.9.1
    restart: unless-stopped
    environment:
      DOCKER_INFLUXDB_INIT_MODE: setup
      DOCKER_INFLUXDB_INIT_USERNAME: admin
      DOCKER_INFLUXDB_INIT_PASSWORD: ${INFLUX_PASSWORD:?run ./setup.sh first}
      DOCKER_INFLUXDB_INIT_ADMIN_TOKEN: ${INFLUX_TOKEN:?run ./setup.sh first}
      DOCKER_INFLUXDB_INIT_ORG: ratecount
      DOCKER_INFLUXDB_INIT_BUCKET: ratecount
      INFLUXD_REPORTING_DISABLED: "true"
    volumes:
      - influxdb:/var/lib/influxdb2
      - influxdb-config:/etc/influxdb2

  # It waits for the broker and for InfluxDB by itself, so the order of starting does not matter.
  ratecount:
    build:
      context: ../..
      dockerfile: deploy/compose/Dockerfile
    restart: unless-stopped
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    stop_grace_period: 30s
    environment:
      MQTT_PASSWORD: ${MQTT_PASSWORD:?run ./setup.sh first}
      INFLUX_TOKEN: ${INFLUX_TOKEN:?run ./setup.sh first}
      PAGE_TOKEN: ${PAGE_TOKEN:?run ./setup.sh first}
      ADMIN_TOKEN: ${ADMIN_TOKEN:?run ./setup.sh first}
      TZ: ${TIME_ZONE:?run ./setup.sh first}
    ports:
      - "127.0.0.1:8080:8080"
      # BACnet has no login, so it stays on loopback until .env names an address.
      - "${BACNET_ADDRESS:-127.0.0.1}:47808:47808/udp"
    volumes:
      - ./ratecount.toml:/etc/ratecount/ratecount.toml:ro
      - ratecount:/var/lib/ratecount

  grafana:
    image: grafana/grafana:13.4.0
    restart: unless-stopped
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?run ./setup.sh first}
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /usr/share/ratecount/grafana/dashboards/site.json
      RATECOUNT_INFLUX_URL: http://influxdb:8086
      RATECOUNT_INFLUX_DATABASE: ratecount
      RATECOUNT_INFLUX_AUTHORIZATION: Token ${INFLUX_TOKEN:?run ./setup.sh first}
    ports:
      - "127.0.0.1:3000:3000"
    volumes:
      - ../../grafana/provisioning:/etc/grafana/provisioning:ro
      - ../../grafana/dashboards:/usr/share/ratecount/grafana/dashboards:ro
      - grafana:/var/lib/grafana

volumes:
  mosquitto:
  influxdb:
  influxdb-config:
  ratecount:
  grafana:
