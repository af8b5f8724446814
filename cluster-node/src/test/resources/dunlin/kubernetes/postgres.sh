#!/bin/bash
# Stands in for the entry point of the postgres image: makes the user and its database once, and becomes the server.
set -euo pipefail
if [[ ! -f $PGDATA/PG_VERSION ]]; then
  initdb --no-sync --encoding=UTF8 --username="$POSTGRES_USER" --pwfile=<(echo "$POSTGRES_PASSWORD")
  echo 'host all all all scram-sha-256' >>"$PGDATA/pg_hba.conf"
  postgres --single postgres <<<"CREATE DATABASE \"$POSTGRES_USER\""
fi
exec postgres -c 'listen_addresses=*' "$@"
