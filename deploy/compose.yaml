# From the repository's root: docker compose -f deploy/compose.yaml up --detach --scale worker=4
name: ensweep

x-ensweep: &ensweep
  image: ensweep:0.3.0 # built from the Dockerfile beside this file
  pull_policy: never
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

services:
  # Makes the keys on the first start, and leaves them alone from then on.
  keys:
    <<: *ensweep
    command: [cluster, keys, /keys, --name, coordinator]
    volumes: ["keys:/keys"]

  coordinator:
    <<: *ensweep
    command: [serve]
    environment:
      ENSWEEP_DATA: /data
      ENSWEEP_HOST: coordinator
      ENSWEEP_THREADS: "0"
      ENSWEEP_KEYS: /keys
    ports: ["127.0.0.1:7480:7480"]
    volumes: ["data:/data", "keys:/keys:ro"]
    depends_on:
      keys: {condition: service_completed_successfully}
    restart: unless-stopped
    stop_grace_period: 60s

  worker:
    <<: *ensweep
    command: [worker]
    environment:
      ENSWEEP_JOIN: coordinator:7400
      ENSWEEP_KEYS: /keys
    cpus: 1 # a worker starts one compute thread for each
    volumes: ["keys:/keys:ro"]
    depends_on: [coordinator]
    restart: on-failure
    stop_grace_period: 25s

volumes:
  data:
  keys:
