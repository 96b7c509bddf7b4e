# The reviews service. Build from the repository's root.
FROM golang:1.26-alpine AS build
ENV CGO_ENABLED=0 GOTOOLCHAIN=local
WORKDIR /source
COPY subgraphs/reviews/service/go.mod subgraphs/reviews/service/go.sum ./
RUN go telemetry off && go mod download
COPY subgraphs/reviews/service ./
RUN go build -trimpath -buildvcs=false -o /reviews .

# Alpine, for its wget: Compose runs a health check inside the container.
FROM alpine:3.22
COPY --from=build /reviews /usr/local/bin/reviews
ENV STOA_HOST=0.0.0.0
USER 1000:1000
ENTRYPOINT ["reviews"]
