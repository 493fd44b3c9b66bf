# Three replicas on one PostgreSQL, behind a proxy at http://127.0.0.1:8080.
# It needs CUSPON_TOKEN and POSTGRES_PASSWORD, in the environment or in docker/.env.

services:
  database:
    image: postgres:15
    environment:
      POSTGRES_USER: cuspon
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?choose a password for the database}
    # Each replica opens up to 11 connections, and the proxy has room for 16 replicas.
    command: ["postgres", "-c", "max_connections=200"]
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: ["CMD", "pg_isready", "--host=127.0.0.1", "--username=cuspon"]
      interval: 2s
      retries: 30
    restart: unless-stopped

  cuspon:
    build:
      context: ..
      dockerfile: docker/Dockerfile
    environment:
      CUSPON_DB: postgresql://cuspon@database/cuspon
      PGPASSWORD: ${POSTGRES_PASSWORD}
      CUSPON_TOKEN: ${CUSPON_TOKEN:?choose the token that clients must send}
    deploy:
      replicas: 3
    depends_on:
      database:
        condition: service_healthy
    read_only: true
    cap_drop: [ALL]
    restart: unless-stopped

  proxy:
    image: haproxy:2.6
    volumes:
      - ./haproxy.cfg:/usr/local/etc/haproxy/haproxy.cfg:ro
    ports:
      - 127.0.0.1:8080:8080
    depends_on: [cuspon]
    restart: unless-stopped

volumes:
  database:
