# Two of every service. Choose it with: docker/setup --replicas 2. See docs/run/replicas.md.
# Each container has its own name, so that nginx can use one set alone, and a shared name that ends in -both.

# docker/roll first stops nginx from using a set. The delay is longer than nginx's DNS cache, and the grace period
# is long enough to finish an upload.
x-draining: &draining
  FIDOVAULT_SHUTDOWN_DELAY: 3s
  FIDOVAULT_SHUTDOWN_GRACE: 5m

x-first: &first
  stop_grace_period: 5m10s
  environment: *draining

# The second set repeats docker-compose.yml, because anchors end with their file and Compose 1 extends no service
# that depends on another. A test in internal/ops/setup keeps the two alike.
x-proxied: &proxied
  <<: *draining
  FIDOVAULT_TRUSTED_PROXIES: 10.0.0.0/8,172.16.0.0/12,192.168.0.0/16,fc00::/7

x-no-sso-secret: &no-sso-secret
  FIDOVAULT_SSO_CLIENT_SECRET: ""
  FIDOVAULT_SSO_CLIENT_SECRET_FILE: ""

x-connections: &connections
  <<: *proxied
  FIDOVAULT_SERVER_KEY_FILE: /run/secrets/server_key
  FIDOVAULT_DATABASE_URL_FILE: /run/secrets/database_url
  FIDOVAULT_REDIS_URL_FILE: /run/secrets/redis_url

x-stateful: &stateful
  image: ${IMAGE:-fidovault:local}
  restart: unless-stopped
  stop_grace_period: 5m10s
  security_opt: ["no-new-privileges:true"]
  cap_drop: [ALL]
  read_only: true
  tmpfs: [/tmp]
  logging: { driver: json-file, options: { max-size: 10m, max-file: "3" } }
  env_file: .env
  environment:
    <<: [*connections, *no-sso-secret]
  secrets: [server_key, database_url, redis_url, smtp_password]
  volumes: ["data:/data"]
  depends_on:
    database: { condition: service_healthy }
    redis: { condition: service_healthy }

x-signing-on: &signing-on
  <<: *stateful
  environment: *connections
  volumes: ["data:/data", "./instance/secrets/sso:/run/secrets/sso:ro,z"]

services:
  identity:
    <<: *first
    networks: &identity { internal: { aliases: [identity-both] }, public: {} }
  identity-2:
    <<: *signing-on
    command: serve identity
    networks: *identity

  api:
    <<: *first
    networks: &api { internal: { aliases: [api-both] }, public: {} }
  api-2:
    <<: *signing-on
    command: serve api
    networks: *api

  sso:
    <<: *first
    networks: &sso { internal: { aliases: [sso-both] }, public: {} }
  sso-2:
    <<: *signing-on
    command: serve sso
    networks: *sso

  admin:
    <<: *first
    networks: &admin { internal: { aliases: [admin-both] }, public: {} }
  admin-2:
    <<: *stateful
    command: serve admin
    networks: *admin
    environment:
      <<: [*connections, *no-sso-secret]
      FIDOVAULT_ADMIN_DOCTOR_CONNECT: nginx:8443

  events:
    <<: *first
    networks: &events { internal: { aliases: [events-both] } }
  events-2:
    <<: *stateful
    command: serve events
    networks: *events

  attachments:
    <<: *first
    networks: &attachments { internal: { aliases: [attachments-both] }, public: {} }
  attachments-2:
    <<: *stateful
    command: serve attachments
    networks: *attachments

  notifications:
    <<: *first
    networks: &notifications { internal: { aliases: [notifications-both] } }
  notifications-2:
    <<: *stateful
    command: serve notifications
    networks: *notifications

  icons:
    <<: *first
    networks: &icons { internal: { aliases: [icons-both] }, public: {} }
  icons-2:
    <<: *first
    extends: { file: docker-compose.yml, service: icons }
    networks: *icons

  web:
    <<: *first
    networks: &web { internal: { aliases: [web-both] } }
  web-2:
    <<: *first
    extends: { file: docker-compose.yml, service: web }
    networks: *web

  # Both use one folder. Its lock file and its contents ensure that each backup is taken once.
  backup: *first
  backup-2:
    <<: *stateful
    command: serve backup
    networks: [internal, public]
    environment:
      <<: [*connections, *no-sso-secret]
      FIDOVAULT_BACKUP_DIR: /backups
    volumes: ["data:/data", "backups:/backups"]
