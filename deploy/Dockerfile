# From the root of the checkout: docker build -f deploy/Dockerfile -t airsel .
FROM python:3.11-slim AS build
ENV PIP_NO_CACHE_DIR=1 PIP_DISABLE_PIP_VERSION_CHECK=1
RUN apt-get update && apt-get install -y --no-install-recommends gcc libc6-dev
WORKDIR /src
COPY requirements.lock ./
RUN python -m venv /opt/airsel && /opt/airsel/bin/pip install --no-deps -r requirements.lock
COPY pyproject.toml hatch_build.py README.md NOTICE ./
COPY examples examples
COPY airsel airsel
RUN HATCH_BUILD_HOOKS_ENABLE=1 /opt/airsel/bin/pip install --no-deps . && /opt/airsel/bin/pip check

FROM python:3.11-slim
RUN useradd --uid 10001 --no-create-home --home-dir /var/lib/airsel --shell /usr/sbin/nologin airsel \
    && install -d -o airsel -g airsel -m 700 /var/lib/airsel
COPY --from=build /opt/airsel /opt/airsel
ENV PATH=/opt/airsel/bin:$PATH AIRSEL_DATA_DIR=/var/lib/airsel
USER 10001
EXPOSE 8000
ENTRYPOINT ["airsel"]
CMD ["serve", "--host", "0.0.0.0"]
