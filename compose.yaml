# docker compose build
# docker compose run --rm loader demo --no-serve
# docker compose run --rm loader load LIBRARY /exports/FILE --full
# docker compose up -d
# docker compose run --rm loader backup /backups/latest --replace
# docker compose up -d replica

x-unioncat: &unioncat
  image: unioncat:local
  pull_policy: never
  init: true
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  environment:
    # Uploads as they arrive, and a large load's temporary files, belong on the disk, not in the memory behind /tmp.
    TMPDIR: /catalogue
    SQLITE_TMPDIR: /catalogue
    # For an external store; passed on from the host, if they are set there.
    UNIONCAT_GRAPH_PASSWORD:
    UNIONCAT_GRAPH_TOKEN:

services:
  server:
    <<: *unioncat
    build: .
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
