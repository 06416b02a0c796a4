# The API listens beyond its container's loopback, so it starts only once there is a key. In this folder:
#
#   docker compose build
#   docker compose run --rm api keys add sales
#   docker compose up --detach --wait
#
# Settings go in .env: see airsel.env.example.
name: airsel

x-airsel: &airsel
  build:
    context: ..
    dockerfile: deploy/Dockerfile
  env_file:
    - path: .env
      required: false
  environment:
    AIRSEL_REDIS_URL: redis://redis:6379/0
    AIRSEL_PUBLIC_URL: ${AIRSEL_PUBLIC_URL:-http://localhost:${HTTP_PORT:-8000}}
    AIRSEL_SMTP_URL: ${AIRSEL_SMTP_URL:-smtp://mail:1025}
  depends_on:
    redis:
      condition: service_healthy
  networks: [default, store]
  init: true
  restart: unless-stopped
  read_only: true
  # This is RAM. It holds uploads, up to AIRSEL_MAX_SPOOL_MB, and files that are being built.
  tmpfs: ["/tmp:size=${TMP_MB:-1024}m"]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

services:
  api:
    <<: *airsel
    command: [serve, --host, 0.0.0.0]
    # Plain HTTP, so on the host's loopback only: put a proxy with TLS in front.
    ports: ["127.0.0.1:${HTTP_PORT:-8000}:8000"]
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as web; web.urlopen('http://127.0.0.1:8000/readyz', timeout=4)"]
      interval: 5s
      timeout: 5s
      retries: 3
      start_period: 30s

  # A live worker process proves little. The API's check covers the workers: it fails when selections wait untaken.
  worker:
    <<: *airsel
    command: [worker]
    deploy:
      replicas: ${WORKERS:-1}

  redis:
    image: valkey/valkey:9.1-alpine
    command:
      - valkey-server
      - --appendonly
      - "yes"
      - --appendfsync
      - always
      - --save
      - ""
      - --maxmemory
      - ${REDIS_MAXMEMORY:-2gb}
      - --maxmemory-policy
      - noeviction
    # Release 0.1.0 used the volume `redis`, whose files Valkey cannot read: see "Backups and upgrades" in the manual.
    volumes: ["valkey:/data"]
    networks: [store]
    restart: unless-stopped
    healthcheck:
      # While it loads its file, it answers with an error and valkey-cli still exits 0.
      test: [CMD-SHELL, "valkey-cli ping | grep -q PONG"]
      interval: 2s
      timeout: 2s
      retries: 5
      start_period: 5m

  # Keeps every message and delivers none. Set AIRSEL_SMTP_URL to send real mail.
  mail:
    image: axllent/mailpit:v1.21
    ports: ["127.0.0.1:${MAIL_PORT:-8025}:8025"]
    restart: unless-stopped
    healthcheck:
      test: [CMD, /mailpit, readyz]
      interval: 5s
      timeout: 5s
      retries: 3

networks:
  store:
    internal: true

volumes:
  valkey:
