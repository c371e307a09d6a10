# This folder is the whole build context. A release has the Debian packages in it, under their usual names:
# ratecount_VERSION_amd64.deb and ratecount_VERSION_arm64.deb.
FROM debian:12-slim
COPY ratecount_*.deb /packages/
RUN apt-get update \
 && apt-get install -y --no-install-recommends ca-certificates mosquitto python3 \
      /packages/ratecount_*_"$(dpkg --print-architecture)".deb \
 && rm -rf /var/lib/apt/lists/* /packages
COPY ratecount_app /usr/lib/python3/dist-packages/ratecount_app
CMD ["python3", "-m", "ratecount_app"]
