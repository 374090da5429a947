# Gets the certificate from Let's Encrypt and renews it. Choose it with: docker/setup --certificate letsencrypt

services:
  acme:
    image: ${IMAGE:-fidovault:local}
    command:
      - setup
      - renew
      - --url=${FIDOVAULT_URL}
      - --acme-directory=${ACME_DIRECTORY}
      - --acme-email=${ACME_EMAIL:-}
      - --certificate-dir=/certificates
      - --wait-for=nginx:8080
    restart: unless-stopped
    security_opt: ["no-new-privileges:true"]
    cap_drop: [ALL]
    read_only: true
    logging: { driver: json-file, options: { max-size: 10m, max-file: "3" } }
    networks: [internal, public]
    volumes: ["certificates:/certificates"]

  nginx:
    volumes: ["certificates:/instance/tls:ro"]
    # nginx cannot start without a certificate, so acme writes a temporary one before it reports healthy.
    depends_on:
      acme: { condition: service_healthy }

volumes:
  certificates: {}
