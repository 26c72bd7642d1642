#!/usr/bin/env bash
# Runs a coordinator and N one-thread workers on loopback, until Ctrl+C or SIGTERM stops them all.
# ENSWEEP names the command, if it is not `ensweep`; ENSWEEP_PORT and ENSWEEP_HTTP_PORT move the coordinator's ports.
set -euo pipefail

if [[ $# -lt 1 || $# -gt 2 || ! $1 =~ ^[1-9][0-9]{0,2}$ ]]; then
  echo "usage: $0 N [DIR]   N workers, from 1 to 999; results go to DIR (default: results)" >&2
  exit 2
fi
count=$1
data=${2:-results}
ensweep=${ENSWEEP:-ensweep}
port=${ENSWEEP_PORT:-7400}
coordinator=
workers=()

# Workers go first, so that the coordinator is still there to store their checkpoints.
stop() {
  trap '' INT TERM HUP
  if [[ ${#workers[@]} -gt 0 ]]; then
    kill "${workers[@]}" 2>/dev/null || true
    wait "${workers[@]}" || true
  fi
  kill "$coordinator" 2>/dev/null || true
  wait
}
trap stop EXIT
trap 'exit 0' INT TERM HUP

# Each node gets a process group of its own, so that Ctrl+C reaches only this script.
set -m
"$ensweep" serve --data "$data" --port "$port" --threads 0 </dev/null &
coordinator=$!
for ((i = 0; i < count; i++)); do
  env -u ENSWEEP_PORT -u ENSWEEP_HTTP_PORT "$ensweep" worker --join "127.0.0.1:$port" --threads 1 </dev/null &
  workers+=($!)
done
set +m

wait "$coordinator"
