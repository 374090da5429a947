# PostgreSQL in place of SQL Server. Choose it with: docker/setup --database postgres

services:
  database:
    image: ${POSTGRES_IMAGE:-postgres:17-alpine}
    # Each service may open 20 connections, and there may be two of each.
    command: postgres -c max_connections=400
    user: postgres
    read_only: true
    tmpfs: [/tmp, "/var/run/postgresql:mode=1777"]
    environment:
      POSTGRES_USER: fidovault
      POSTGRES_PASSWORD_FILE: /run/secrets/database_password
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      # Over TCP, because the server that fills a new volume listens only on a socket.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, fidovault]

volumes:
  postgres: {}
