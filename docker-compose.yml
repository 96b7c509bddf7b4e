# The split layout. docs/deploying.md says how to run it; `stoa secrets > .env` comes first.
# deploy/kubernetes/ is generated from this file, by npm run generate.

x-shared: &shared
  STOA_MODE: ${STOA_MODE:-production}
  STOA_CURRENCY: ${STOA_CURRENCY:-USD}
  STOA_LOG_LEVEL: ${STOA_LOG_LEVEL:-info}
  STOA_TRUSTED_PROXIES: ${STOA_TRUSTED_PROXIES:-}
  OTEL_EXPORTER_OTLP_ENDPOINT: ${OTEL_EXPORTER_OTLP_ENDPOINT:-}
  STOA_PUBLIC_KEYS: ${STOA_PUBLIC_KEYS:?run stoa secrets > .env first}
  STOA_NATS_URL: ${STOA_NATS_URL:?}
  STOA_GATEWAY_URL: http://gateway:4000/graphql
  STOA_BFF_WEB_URL: http://bff-web:4001/graphql
  STOA_BFF_MOBILE_URL: http://bff-mobile:4002/graphql
  STOA_CUSTOMERS_URL: http://customers:4010/graphql
  STOA_CUSTOMERS_RPC_URL: http://customers:4011
  STOA_CATALOG_URL: http://catalog:4012/graphql
  STOA_CATALOG_RPC_URL: http://catalog:4013
  STOA_INVENTORY_URL: http://inventory:4014/graphql
  STOA_INVENTORY_RPC_URL: http://inventory:4015
  STOA_CARTS_URL: http://carts:4016/graphql
  STOA_CARTS_RPC_URL: http://carts:4017
  STOA_PRICING_URL: http://pricing:4018/graphql
  STOA_PRICING_RPC_URL: http://pricing:4019
  STOA_ORDERS_URL: http://orders:4020/graphql
  STOA_ORDERS_RPC_URL: http://orders:4021
  STOA_PAYMENTS_URL: http://payments:4022/graphql
  STOA_PAYMENTS_RPC_URL: http://payments:4023
  STOA_SHIPPING_URL: http://shipping:4024/graphql
  STOA_SHIPPING_RPC_URL: http://shipping:4025
  STOA_NOTIFICATIONS_URL: http://notifications:4026/graphql
  STOA_NOTIFICATIONS_RPC_URL: http://notifications:4027
  STOA_LOYALTY_URL: http://loyalty:4028/graphql
  STOA_LOYALTY_RPC_URL: http://loyalty:4029
  STOA_REVIEWS_URL: http://reviews:4030/graphql
  STOA_REVIEWS_RPC_URL: http://reviews-service:4031
  STOA_RECOMMENDATIONS_URL: http://recommendations:4032/graphql
  STOA_RECOMMENDATIONS_RPC_URL: http://recommendations-service:4033

x-container: &container
  restart: unless-stopped
  stop_grace_period: 20s
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  depends_on:
    provision: { condition: service_completed_successfully }
    nats: { condition: service_healthy }

# `provision` builds this image, and the others that run it only name it.
x-typescript: &typescript
  <<: *container
  image: stoa/typescript
  pull_policy: never

x-probing: &probing
  interval: 10s
  timeout: 5s
  retries: 3
  start_period: 60s

x-probe: &probe "fetch(process.argv[1]).then(({ ok }) => process.exit(ok ? 0 : 1))"

services:
  postgres:
    image: postgres:18
    restart: unless-stopped
    command: [postgres, -c, max_connections=200]
    shm_size: 256mb
    environment:
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?}
    expose: [5432]
    volumes: ["postgres:/var/lib/postgresql"]
    healthcheck:
      <<: *probing
      # Over TCP: the server that sets up a new volume listens on its socket only.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=postgres]

  nats:
    image: nats:2.14-alpine
    restart: unless-stopped
    command:
      [
        --config,
        /etc/stoa/nats.conf,
        --store_dir,
        /data,
        --addr,
        0.0.0.0,
        --port,
        "4222",
        --http_port,
        "8222",
      ]
    environment:
      NATS_PASSWORD: ${NATS_PASSWORD:?}
    expose: [4222, 8222]
    volumes: ["./deploy/nats.conf:/etc/stoa/nats.conf:ro", "nats:/data"]
    healthcheck:
      <<: *probing
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:8222/healthz"]

  provision:
    <<: *container
    image: stoa/typescript
    build: { context: ., dockerfile: deploy/docker/typescript.Dockerfile }
    command: [provision]
    restart: "no"
    environment:
      STOA_DATABASE_URL: ${STOA_DATABASE_URL:?}
      STOA_DATABASE_PREFIX: ${STOA_DATABASE_PREFIX:?}
      STOA_ROLE_SECRET: ${STOA_ROLE_SECRET:?}
    depends_on:
      postgres: { condition: service_healthy }

  gateway:
    <<: *typescript
    command: [run, gateway]
    environment:
      <<: *shared
      STOA_FORWARDING_SECRET: ${STOA_FORWARDING_SECRET:?}
    ports: ["4000:4000"]
    expose: [4000, 4006]
    healthcheck:
      <<: *probing
      test: [CMD, node, --eval, *probe, "http://127.0.0.1:4000/ready"]

  bff-web:
    <<: *typescript
    command: [run, bff-web]
    environment:
      <<: *shared
      STOA_FORWARDING_SECRET: ${STOA_FORWARDING_SECRET:?}
      STOA_SESSION_SECRET: ${STOA_SESSION_SECRET:?}
      STOA_WEB_ALLOWED_ORIGINS: ${STOA_WEB_ALLOWED_ORIGINS:-}
      STOA_WEB_IMAGE_ORIGINS: ${STOA_WEB_IMAGE_ORIGINS:-}
      STOA_STRIPE_PUBLISHABLE_KEY: ${STOA_STRIPE_PUBLISHABLE_KEY:-}
    ports: ["4001:4001"]
    expose: [4001, 4007]
    healthcheck:
      <<: *probing
      test: [CMD, node, --eval, *probe, "http://127.0.0.1:4001/ready"]

  bff-mobile:
    <<: *typescript
    command: [run, bff-mobile]
    environment:
      <<: *shared
      STOA_FORWARDING_SECRET: ${STOA_FORWARDING_SECRET:?}
    ports: ["4002:4002"]
    expose: [4002, 4008]
    healthcheck:
      <<: *probing
      test: [CMD, node, --eval, *probe, "http://127.0.0.1:4002/ready"]

  # A domain that is given its own RPC address runs only its subgraph, so each clears it.
  customers:
    <<: *typescript
    command: [run, customers]
    environment:
      <<: *shared
      STOA_CUSTOMERS_RPC_URL: ""
      STOA_CUSTOMERS_DATABASE_URL: ${STOA_CUSTOMERS_DATABASE_URL:?}
      STOA_SIGNING_KEY: ${STOA_SIGNING_KEY:?}
      STOA_FORWARDING_SECRET: ${STOA_FORWARDING_SECRET:?}
    expose: [4010, 4011]
    healthcheck:
      <<: *probing
      test: [CMD, node, --eval, *probe, "http://127.0.0.1:4010/ready"]

  catalog:
    <<: *typescript
    command: [run, catalog]
    environment:
      <<: *shared
      STOA_CATALOG_RPC_URL: ""
      STOA_CATALOG_DATABASE_URL: ${STOA_CATALOG_DATABASE_URL:?}
    expose: [4012, 4013]
    healthcheck:
      <<: *probing
      test: [CMD, node, --eval, *probe, "http://127.0.0.1:4012/ready"]

  inventory:
    <<: *typescript
    command: [run, inventory]
    environment:
      <<: *shared
      STOA_INVENTORY_RPC_URL: ""
      STOA_INVENTORY_DATABASE_URL: ${STOA_INVENTORY_DATABASE_URL:?}
    expose: [4014, 4015]
    healthcheck:
      <<: *probing
      test: [CMD, node, --eval, *probe, "http://127.0.0.1:4014/ready"]

  carts:
    <<: *typescript
    command: [run, carts]
    environment:
      <<: *shared
      STOA_CARTS_RPC_URL: ""
      STOA_CARTS_DATABASE_URL: ${STOA_CARTS_DATABASE_URL:?}
      STOA_SIGNING_KEY: ${STOA_SIGNING_KEY:?}
      STOA_FORWARDING_SECRET: ${STOA_FORWARDING_SECRET:?}
    expose: [4016, 4017]
    healthcheck:
      <<: *probing
      test: [CMD, node, --eval, *probe, "http://127.0.0.1:4016/ready"]

  pricing:
    <<: *typescript
    command: [run, pricing]
    environment:
      <<: *shared
      STOA_PRICING_RPC_URL: ""
      STOA_PRICING_DATABASE_URL: ${STOA_PRICING_DATABASE_URL:?}
      STOA_FORWARDING_SECRET: ${STOA_FORWARDING_SECRET:?}
    expose: [4018, 4019]
    healthcheck:
      <<: *probing
      test: [CMD, node, --eval, *probe, "http://127.0.0.1:4018/ready"]

  orders:
    <<: *typescript
    command: [run, orders]
    environment:
      <<: *shared
      STOA_ORDERS_RPC_URL: ""
      STOA_ORDERS_DATABASE_URL: ${STOA_ORDERS_DATABASE_URL:?}
      STOA_SIGNING_KEY: ${STOA_SIGNING_KEY:?}
    expose: [4020, 4021]
    healthcheck:
      <<: *probing
      test: [CMD, node, --eval, *probe, "http://127.0.0.1:4020/ready"]

  payments:
    <<: *typescript
    command: [run, payments]
    environment:
      <<: *shared
      STOA_PAYMENTS_RPC_URL: ""
      STOA_PAYMENTS_DATABASE_URL: ${STOA_PAYMENTS_DATABASE_URL:?}
      STOA_MANUAL_PAYMENT_INSTRUCTIONS: ${STOA_MANUAL_PAYMENT_INSTRUCTIONS:-}
      STOA_STRIPE_SECRET_KEY: ${STOA_STRIPE_SECRET_KEY:-}
      STOA_STRIPE_PUBLISHABLE_KEY: ${STOA_STRIPE_PUBLISHABLE_KEY:-}
      STOA_STRIPE_WEBHOOK_SECRET: ${STOA_STRIPE_WEBHOOK_SECRET:-}
    expose: [4022, 4023]
    healthcheck:
      <<: *probing
      test: [CMD, node, --eval, *probe, "http://127.0.0.1:4022/ready"]

  shipping:
    <<: *typescript
    command: [run, shipping]
    environment:
      <<: *shared
      STOA_SHIPPING_RPC_URL: ""
      STOA_SHIPPING_DATABASE_URL: ${STOA_SHIPPING_DATABASE_URL:?}
    expose: [4024, 4025]
    healthcheck:
      <<: *probing
      test: [CMD, node, --eval, *probe, "http://127.0.0.1:4024/ready"]

  notifications:
    <<: *typescript
    command: [run, notifications]
    environment:
      <<: *shared
      STOA_NOTIFICATIONS_RPC_URL: ""
      STOA_NOTIFICATIONS_DATABASE_URL: ${STOA_NOTIFICATIONS_DATABASE_URL:?}
      STOA_SIGNING_KEY: ${STOA_SIGNING_KEY:?}
      STOA_SHOP_NAME: ${STOA_SHOP_NAME:-}
      STOA_SMTP_URL: ${STOA_SMTP_URL:-}
      STOA_MAIL_FROM: ${STOA_MAIL_FROM:-}
      STOA_PASSWORD_RESET_URL: ${STOA_PASSWORD_RESET_URL:-}
    expose: [4026, 4027]
    healthcheck:
      <<: *probing
      test: [CMD, node, --eval, *probe, "http://127.0.0.1:4026/ready"]

  loyalty:
    <<: *typescript
    command: [run, loyalty]
    environment:
      <<: *shared
      STOA_LOYALTY_RPC_URL: ""
      STOA_LOYALTY_DATABASE_URL: ${STOA_LOYALTY_DATABASE_URL:?}
    expose: [4028, 4029]
    healthcheck:
      <<: *probing
      test: [CMD, node, --eval, *probe, "http://127.0.0.1:4028/ready"]

  reviews:
    <<: *typescript
    command: [run, reviews]
    environment: *shared
    expose: [4030]
    healthcheck:
      <<: *probing
      test: [CMD, node, --eval, *probe, "http://127.0.0.1:4030/ready"]

  reviews-service:
    <<: *container
    image: stoa/reviews
    build: { context: ., dockerfile: deploy/docker/go.Dockerfile }
    environment:
      <<: *shared
      STOA_REVIEWS_RPC_PORT: "4031"
      STOA_REVIEWS_DATABASE_URL: ${STOA_REVIEWS_DATABASE_URL:?}
    expose: [4031]
    healthcheck:
      <<: *probing
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:4031/ready"]

  recommendations:
    <<: *typescript
    command: [run, recommendations]
    environment: *shared
    expose: [4032]
    healthcheck:
      <<: *probing
      test: [CMD, node, --eval, *probe, "http://127.0.0.1:4032/ready"]

  recommendations-service:
    <<: *container
    image: stoa/recommendations
    build: { context: ., dockerfile: deploy/docker/python.Dockerfile }
    environment:
      <<: *shared
      STOA_RECOMMENDATIONS_RPC_PORT: "4033"
      STOA_RECOMMENDATIONS_DATABASE_URL: ${STOA_RECOMMENDATIONS_DATABASE_URL:?}
    expose: [4033]
    healthcheck:
      <<: *probing
      test:
        - CMD
        - python
        - -c
        - import sys, urllib.request; urllib.request.urlopen(sys.argv[1])
        - http://127.0.0.1:4033/ready

  # For `docker compose run --rm stoa COMMAND`: token, verify, backup and restore.
  stoa:
    <<: *typescript
    profiles: [tools]
    restart: "no"
    environment:
      <<: *shared
      STOA_SIGNING_KEY: ${STOA_SIGNING_KEY:?}
      STOA_CUSTOMERS_DATABASE_URL: ${STOA_CUSTOMERS_DATABASE_URL:?}
      STOA_CATALOG_DATABASE_URL: ${STOA_CATALOG_DATABASE_URL:?}
      STOA_INVENTORY_DATABASE_URL: ${STOA_INVENTORY_DATABASE_URL:?}
      STOA_CARTS_DATABASE_URL: ${STOA_CARTS_DATABASE_URL:?}
      STOA_PRICING_DATABASE_URL: ${STOA_PRICING_DATABASE_URL:?}
      STOA_ORDERS_DATABASE_URL: ${STOA_ORDERS_DATABASE_URL:?}
      STOA_PAYMENTS_DATABASE_URL: ${STOA_PAYMENTS_DATABASE_URL:?}
      STOA_SHIPPING_DATABASE_URL: ${STOA_SHIPPING_DATABASE_URL:?}
      STOA_NOTIFICATIONS_DATABASE_URL: ${STOA_NOTIFICATIONS_DATABASE_URL:?}
      STOA_LOYALTY_DATABASE_URL: ${STOA_LOYALTY_DATABASE_URL:?}
      STOA_REVIEWS_DATABASE_URL: ${STOA_REVIEWS_DATABASE_URL:?}
      STOA_RECOMMENDATIONS_DATABASE_URL: ${STOA_RECOMMENDATIONS_DATABASE_URL:?}

  jaeger:
    image: jaegertracing/jaeger:2.11.0
    profiles: [observability]
    restart: unless-stopped
    expose: [4318]
    ports: ["127.0.0.1:16686:16686"]

  prometheus:
    image: prom/prometheus:v3.5.0
    profiles: [observability]
    restart: unless-stopped
    expose: [9090]
    volumes: ["./deploy/prometheus:/etc/prometheus:ro", "prometheus:/prometheus"]

  grafana:
    image: grafana/grafana:12.2.0
    profiles: [observability]
    restart: unless-stopped
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?}
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      GF_ANALYTICS_CHECK_FOR_UPDATES: "false"
      GF_ANALYTICS_CHECK_FOR_PLUGIN_UPDATES: "false"
      GF_NEWS_NEWS_FEED_ENABLED: "false"
      GF_PLUGINS_PREINSTALL_DISABLED: "true"
      GF_PLUGINS_PUBLIC_KEY_RETRIEVAL_DISABLED: "true"
      GF_SECURITY_DISABLE_GRAVATAR: "true"
    ports: ["127.0.0.1:3000:3000"]
    volumes: ["./deploy/grafana:/etc/grafana/provisioning:ro", "grafana:/var/lib/grafana"]

volumes:
  postgres:
  nats:
  prometheus:
  grafana:
