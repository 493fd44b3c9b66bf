# From the top of the source:  docker build -f docker/Dockerfile -t cuspon .

FROM debian:12-slim AS build
WORKDIR /src
# The packages come first, so that a change to the source does not fetch them again.
COPY tools/need.sh packaging/build-packages /setup/
RUN xargs -a /setup/build-packages sh /setup/need.sh build-essential debhelper
COPY . .
RUN make deb && cp build/cuspon_*.deb /cuspon.deb

FROM debian:12-slim
COPY --from=build /cuspon.deb /tmp/
RUN apt-get update \
    && apt-get install --yes --no-install-recommends /tmp/cuspon.deb \
    && rm -rf /tmp/cuspon.deb /var/lib/apt/lists/* \
    && useradd --uid 10001 --home-dir /data --shell /usr/sbin/nologin cuspon \
    && install -d -o cuspon -g cuspon /data
USER 10001:10001
WORKDIR /data
# It listens on every interface, so it asks for CUSPON_TOKEN or CUSPON_NO_AUTH=true.
ENV CUSPON_LISTEN=:8080 CUSPON_DB=/data/cuspon.db
VOLUME /data
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=5s --start-period=10s CMD ["cuspon", "health"]
ENTRYPOINT ["cuspon"]
CMD ["serve"]
