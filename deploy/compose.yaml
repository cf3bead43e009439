# UNTESTED: this file has never been started; docs/deployment.md says what was checked. It needs Compose 2.
# Put nginx.conf in front on the host, then:
#   GRASSLAND_URL=https://carbon.example.org DATABASE_PASSWORD=letters-and-digits docker compose up -d
#   docker compose logs prepare      # the link that creates the administrator
name: grassland

x-application: &application
  build: { context: .., dockerfile: deploy/Dockerfile }
  restart: unless-stopped
  environment:
    GRASSLAND_URL: ${GRASSLAND_URL:?}
    DATABASE_URL: postgresql://grassland:${DATABASE_PASSWORD:?}@database/grassland
    REDIS_URL: redis://redis:6379/0
  volumes: ["data:/data"]
  depends_on:
    prepare: { condition: service_completed_successfully }
    redis: { condition: service_started }

services:
  database:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: grassland
      POSTGRES_PASSWORD: ${DATABASE_PASSWORD:?}
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      test: ["CMD", "pg_isready", "-h", "127.0.0.1", "-U", "grassland"]
      interval: 5s
      retries: 20
  redis:
    image: redis:7
    restart: unless-stopped
  prepare:
    <<: *application
    command: grassland manage prepare
    restart: "no"
    depends_on:
      database: { condition: service_healthy }
  web:
    <<: *application
    ports: ["127.0.0.1:8000:8000"]
  worker:
    <<: *application
    command: grassland worker --queues default --concurrency 2
  long-worker:
    <<: *application
    command: grassland worker --queues long --concurrency 2

volumes:
  data:
  database:
