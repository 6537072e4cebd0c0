# docker compose run --rm loader demo --no-serve
# docker compose run --rm loader load LIBRARY /exports/FILE --full
# docker compose up -d
# docker compose run --rm loader backup /backups/latest --replace
# docker compose up -d replica

x-unioncat: &unioncat
  build: .
  init: true
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  environment:
    # A large load's temporary files belong on the disk, not in the memory behind /tmp. The server loads uploads.
    SQLITE_TMPDIR: /catalogue

services:
  server:
    <<: *unioncat
    command: [serve]
    ports: ["127.0.0.1:8000:8000"]
    volumes: ["catalogue:/catalogue"]
    restart: unless-stopped

  loader:
    <<: *unioncat
    command: [status]
    profiles: [tools]
    volumes: ["catalogue:/catalogue", "backups:/backups", "./exports:/exports:ro"]
    healthcheck: {disable: true}

  replica:
    <<: *unioncat
    command: [serve, --read-only, --catalogue, /backups/latest]
    profiles: [replica]
    ports: ["127.0.0.1:8001:8000"]
    volumes: ["backups:/backups:ro"]
    restart: unless-stopped

volumes:
  backups:
  catalogue:
