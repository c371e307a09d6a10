ARG BASE=debian:12-slim

# A release replaces this stage with its finished package, by --build-context, and so compiles nothing.
FROM ${BASE} AS build
WORKDIR /source
COPY deploy/dependencies.sh deploy/
RUN deploy/dependencies.sh build
COPY . .
RUN cmake --preset release && cmake --build --preset release \
 && cpack -G DEB --config build/CPackConfig.cmake -B /packages

FROM ${BASE}
# The user comes first, so that its number, which owns the volume, is the same in every build.
RUN useradd --system --uid 900 --user-group --home-dir /var/lib/ratecount ratecount \
 && install -d -m 700 -o ratecount -g ratecount /var/lib/ratecount
COPY --from=build /packages/ratecount_*.deb /tmp/
RUN apt-get update && apt-get install -y --no-install-recommends ca-certificates /tmp/ratecount_*.deb \
 && rm -rf /var/lib/apt/lists/* /tmp/*.deb
USER ratecount
EXPOSE 8080
ENTRYPOINT ["ratecount"]
CMD ["serve", "--config", "/etc/ratecount/ratecount.toml"]
