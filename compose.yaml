# docker compose run --rm loader demo --no-serve
# docker compose run --rm loader load LIBRARY /exports/FILE --full
# docker compose up -d

x-unioncat: &unioncat
  build: .
  init: true
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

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
    environment:
      # A large load's temporary files belong on the disk, not in the memory behind /tmp.
      SQLITE_TMPDIR: /catalogue
    volumes: ["catalogue:/catalogue", "./exports:/exports:ro"]
    healthcheck: {disable: true}

volumes:
  catalogue:
