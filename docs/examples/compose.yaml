# Redis as the primary, Valkey as the shadow, and the proxy in front. From the project's root:
#
#   docker compose --file docs/examples/compose.yaml up --build
#   redis-cli -p 6380 SET greeting hello
#
# The dashboard is at http://localhost:8380.
services:
  proxy:
    build: ../..
    command:
      - proxy
      - --primary=redis://primary:6379
      - --shadow=redis://shadow:6379
      - --bind=0.0.0.0
      - --admin-bind=0.0.0.0
      - --log=/data/mismatches.jsonl
    # On the host's loopback only: neither these servers nor the dashboard have a password.
    ports:
      - 127.0.0.1:6380:6380
      - 127.0.0.1:8380:8380
    volumes:
      - findings:/data
    depends_on:
      primary:
        condition: service_healthy
      shadow:
        condition: service_healthy
    init: true
    mem_limit: 1g
    # Time to answer clients, let the shadow catch up and flush the log.
    stop_grace_period: 20s

  primary:
    image: redis:7.0.15
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 2s
      retries: 15

  shadow:
    image: valkey/valkey:8.0.1
    healthcheck:
      test: [CMD, valkey-cli, ping]
      interval: 2s
      retries: 15

volumes:
  findings:
