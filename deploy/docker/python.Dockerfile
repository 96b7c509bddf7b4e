# The recommendations service. Build from the repository's root.
FROM python:3.11-slim-bookworm AS build
COPY subgraphs/recommendations/service/requirements.txt /requirements.txt
RUN python -m venv /venv \
  && /venv/bin/pip install --disable-pip-version-check --no-cache-dir --only-binary=:all: \
    --requirement /requirements.txt

FROM python:3.11-slim-bookworm
WORKDIR /app
COPY --from=build /venv /venv
COPY subgraphs/recommendations/service service
ENV PATH=/venv/bin:$PATH STOA_HOST=0.0.0.0
USER 1000:1000
ENTRYPOINT ["python", "-E", "-s", "-B", "service"]
