# One image for every service. It holds the binary and the public certificate authorities, and nothing else.
ARG GO_IMAGE=golang:1.26
ARG RUNTIME_IMAGE=scratch

FROM ${GO_IMAGE} AS build
WORKDIR /src
COPY . .
ARG VERSION=development
# nomsgpack leaves out a codec of gin that is unused here and slow to compile.
RUN CGO_ENABLED=0 go build -trimpath -tags nomsgpack -o /out/fidovault \
    -ldflags "-s -w -X github.com/fidovault/fidovault/internal/base/version.release=${VERSION}" ./cmd/fidovault \
    && mkdir -p /out/volumes/data /out/volumes/backups /out/volumes/certificates

FROM ${RUNTIME_IMAGE}
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --from=build /out/fidovault /usr/local/bin/
# A new volume takes its owner from the folder that it is mounted on.
COPY --from=build --chown=65532:65532 /out/volumes /
USER 65532:65532
ENV FIDOVAULT_LISTEN=:8080 FIDOVAULT_DATA_DIR=/data
EXPOSE 8080
HEALTHCHECK --interval=5s --timeout=5s --start-period=2m CMD ["fidovault", "healthcheck"]
ENTRYPOINT ["fidovault"]
CMD ["serve"]
