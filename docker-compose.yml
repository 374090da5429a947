# Run docker/setup first: it writes .env and instance/, and chooses the overlays. See docs/run/deployment.md.

x-running: &running
  restart: unless-stopped
  security_opt: ["no-new-privileges:true"]
  cap_drop: [ALL]
  networks: [internal]
  logging: { driver: json-file, options: { max-size: 10m, max-file: "3" } }

x-confined: &confined
  <<: *running
  read_only: true
  tmpfs: [/tmp]

# A service that needs no secret.
x-service: &service
  <<: *confined
  image: ${IMAGE:-fidovault:local}
  env_file: .env
  environment: &proxied
    # Only containers can reach a service, and Docker takes their addresses from these ranges.
    FIDOVAULT_TRUSTED_PROXIES: 10.0.0.0/8,172.16.0.0/12,192.168.0.0/16,fc00::/7

x-no-sso-secret: &no-sso-secret
  FIDOVAULT_SSO_CLIENT_SECRET: ""
  FIDOVAULT_SSO_CLIENT_SECRET_FILE: ""

x-no-secrets: &no-secrets
  <<: [*proxied, *no-sso-secret]
  FIDOVAULT_S3_URL: ""
  FIDOVAULT_S3_ACCESS_KEY: ""
  FIDOVAULT_S3_SECRET_KEY: ""
  FIDOVAULT_YUBICO_CLIENT_ID: ""
  FIDOVAULT_YUBICO_SECRET_KEY: ""
  FIDOVAULT_SMTP_USERNAME: ""
  FIDOVAULT_SMTP_PASSWORD: ""
  FIDOVAULT_SMTP_PASSWORD_FILE: ""

x-connections: &connections
  <<: *proxied
  FIDOVAULT_SERVER_KEY_FILE: /run/secrets/server_key
  FIDOVAULT_DATABASE_URL_FILE: /run/secrets/database_url
  FIDOVAULT_REDIS_URL_FILE: /run/secrets/redis_url

# A service that works on the database.
x-stateful: &stateful
  <<: *service
  environment:
    <<: [*connections, *no-sso-secret]
  secrets: [server_key, database_url, redis_url, smtp_password]
  volumes: ["data:/data"]
  depends_on:
    database: { condition: service_healthy }
    redis: { condition: service_healthy }

# A service that talks to the single sign-on provider. Its secret is in a folder, which Docker makes if it is missing.
x-signing-on: &signing-on
  <<: *stateful
  environment: *connections
  volumes: ["data:/data", "./instance/secrets/sso:/run/secrets/sso:ro,z"]
  networks: [internal, public]

services:
  # It waits for no other service: it looks each one up per request, and answers 502 for one that is down.
  nginx:
    <<: *confined
    image: ${NGINX_IMAGE:-nginx:stable-alpine}
    user: "65532:65532"
    entrypoint: [sh, /instance/nginx/run.sh]
    ports:
      - "${HTTP_PORT:-80}:8080"
      - "${HTTPS_PORT:-443}:8443"
    networks: [internal, public]
    volumes:
      - ./instance/nginx:/instance/nginx:ro,z
      - ./instance/tls:/instance/tls:ro,z
    healthcheck:
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:8080/alive"]
      interval: 5s
      timeout: 5s

  identity:
    <<: *signing-on
    command: serve identity

  api:
    <<: *signing-on
    command: serve api

  sso:
    <<: *signing-on
    command: serve sso

  admin:
    <<: *stateful
    command: serve admin
    networks: [internal, public] # sends mail, and its doctor tries the single sign-on provider
    environment:
      <<: [*connections, *no-sso-secret]
      FIDOVAULT_ADMIN_DOCTOR_CONNECT: nginx:8443

  events:
    <<: *stateful
    command: serve events

  attachments:
    <<: *stateful
    command: serve attachments
    networks: [internal, public] # reaches S3

  notifications:
    <<: *stateful
    command: serve notifications

  icons:
    <<: *service
    command: serve icons
    environment: *no-secrets
    networks: [internal, public] # fetches from any site

  # The services share one image, so only one of them says how to build it.
  web:
    <<: *service
    command: serve web
    environment: *no-secrets
    volumes: ["./instance/web-vault:/web-vault:ro,z"]
    build:
      context: .
      args: [GO_IMAGE, RUNTIME_IMAGE]

  backup:
    <<: *stateful
    command: serve backup
    networks: [internal, public] # reaches S3
    environment:
      <<: [*connections, *no-sso-secret]
      FIDOVAULT_BACKUP_DIR: /backups
    volumes: ["data:/data", "backups:/backups"]

  database:
    <<: *running
    image: ${SQLSERVER_IMAGE:-mcr.microsoft.com/mssql/server:2022-latest}
    command: [sh, -c, 'MSSQL_SA_PASSWORD="$$(cat /run/secrets/database_password)" exec /opt/mssql/bin/sqlservr']
    cap_add: [NET_BIND_SERVICE] # sqlservr is marked with it, and does not start without
    environment:
      ACCEPT_EULA: ${ACCEPT_EULA:-}
      MSSQL_PID: ${MSSQL_PID:-Express}
    secrets: [database_password]
    volumes: ["sqlserver:/var/opt/mssql"]
    stop_grace_period: 1m
    healthcheck:
      test: SQLCMDPASSWORD="$$(cat /run/secrets/database_password)" /opt/mssql-tools18/bin/sqlcmd -C -b -S 127.0.0.1 -U sa -Q 'SELECT 1'
      interval: 3s
      timeout: 10s
      retries: 10
      start_period: 2m

  # Redis holds only rate limits and forwards notifications, so nothing is saved.
  redis:
    <<: *confined
    image: ${REDIS_IMAGE:-redis:8-alpine}
    user: redis
    command:
      - sh
      - -c
      - echo "requirepass $$(cat /run/secrets/redis_password)" >/tmp/redis.conf && exec redis-server /tmp/redis.conf --save ''
    secrets: [redis_password]
    tmpfs: [/tmp, /data]
    healthcheck:
      test: REDISCLI_AUTH="$$(cat /run/secrets/redis_password)" redis-cli ping | grep -q PONG
      interval: 3s
      timeout: 5s
      retries: 10

networks:
  internal: { internal: true }
  public: {}

volumes:
  backups: {}
  data: {}
  sqlserver: {}

secrets:
  database_password: { file: ./instance/secrets/database_password }
  database_url: { file: ./instance/secrets/database_url }
  redis_password: { file: ./instance/secrets/redis_password }
  redis_url: { file: ./instance/secrets/redis_url }
  server_key: { file: ./instance/secrets/server_key }
  smtp_password: { file: ./instance/secrets/smtp_password }
