# Every service in one container, on SQLite, behind nginx. Choose it with: docker/setup --database sqlite

services:
  vault:
    image: ${IMAGE:-fidovault:local}
    build:
      context: .
      args: [GO_IMAGE, RUNTIME_IMAGE]
    restart: unless-stopped
    security_opt: ["no-new-privileges:true"]
    cap_drop: [ALL]
    read_only: true
    tmpfs: [/tmp]
    logging: { driver: json-file, options: { max-size: 10m, max-file: "3" } }
    env_file: .env
    environment:
      FIDOVAULT_TRUSTED_PROXIES: 10.0.0.0/8,172.16.0.0/12,192.168.0.0/16,fc00::/7
      FIDOVAULT_SERVER_KEY_FILE: /run/secrets/server_key
      FIDOVAULT_BACKUP_DIR: /backups
      FIDOVAULT_ADMIN_DOCTOR_CONNECT: nginx:8443
    secrets: [server_key, smtp_password]
    networks: [internal, public]
    volumes:
      - data:/data
      - backups:/backups
      - ./instance/secrets/sso:/run/secrets/sso:ro,z
      - ./instance/web-vault:/web-vault:ro,z

  # An overlay cannot remove a service, but one in an unused profile never starts.
  identity: &unused { profiles: [split] }
  api: *unused
  sso: *unused
  admin: *unused
  events: *unused
  attachments: *unused
  notifications: *unused
  icons: *unused
  web: *unused
  backup: *unused
  database: *unused
  redis: *unused
