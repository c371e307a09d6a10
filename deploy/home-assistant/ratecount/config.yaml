name: RateCount
version: 0.2.0
slug: ratecount
description: Counts the people in a room from Wi-Fi probe requests
arch: [aarch64, amd64]
services: ["mqtt:need"]
# For this machine's address, which goes into QR codes and sensors' codes. The default role only reads.
hassio_api: true
ingress: true
ingress_port: 8099
panel_icon: mdi:account-group
ports:
  1885/tcp: 1885
  8480/tcp: 8480
# A copy of a database that is being written may not open. The sensors keep their records meanwhile.
backup: cold
timeout: 60
options: {}
schema:
  address: str?
  token: password?
  more_settings: str?
