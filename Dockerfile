# Any Debian 12 or later will do as the base: both stages install what they need.
ARG BASE_IMAGE=docker.io/library/debian:bookworm-slim

FROM ${BASE_IMAGE} AS runtime
RUN apt-get update \
    && DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends \
        ca-certificates python3 \
    && apt-get clean \
    && rm -rf /var/lib/apt/lists/*

FROM runtime AS build
RUN apt-get update \
    && DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends \
        gcc libc6-dev python3-dev python3-venv \
    && python3 -m venv /opt/goldsmith
COPY . /source
ARG PIP_INDEX_URL
# The optional secret holds the authorities of a network that re-signs TLS. It enters no layer.
RUN --mount=type=secret,id=ca-certificates \
    if [ -s /run/secrets/ca-certificates ]; then export PIP_CERT=/run/secrets/ca-certificates; fi \
    && PIP_CONSTRAINT=/source/constraints.txt /opt/goldsmith/bin/pip install --no-cache-dir \
        '/source[otel]' \
    && /opt/goldsmith/bin/pip uninstall --yes pip setuptools

FROM runtime
RUN groupadd --gid 10001 goldsmith \
    && useradd --uid 10001 --gid 10001 --no-log-init --home-dir /var/lib/goldsmith \
        --shell /usr/sbin/nologin goldsmith \
    && install --directory --owner 10001 --group 10001 --mode 0700 /var/lib/goldsmith
COPY --from=build /opt/goldsmith /opt/goldsmith

# Health checks have an address of their own, so that they keep working with TLS on.
ENV PATH=/opt/goldsmith/bin:/usr/local/bin:/usr/bin:/bin \
    GOLDSMITH_LISTEN=0.0.0.0:50051 \
    GOLDSMITH_HEALTH_LISTEN=127.0.0.1:50052 \
    GOLDSMITH_STORE=sqlite:////var/lib/goldsmith/sessions.db

# A number, since Kubernetes cannot tell that a name is not root.
USER 10001:10001
# Where /tmp is read-only, SQLite and Python put temporary files in the working directory.
WORKDIR /var/lib/goldsmith
VOLUME /var/lib/goldsmith
EXPOSE 50051
HEALTHCHECK --interval=10s --timeout=8s --start-period=30s CMD ["goldsmith", "health"]
STOPSIGNAL SIGTERM
ENTRYPOINT ["goldsmith"]
CMD ["serve"]
