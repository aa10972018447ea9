#!/usr/bin/env bash
# Runs a program where no other host can be reached.
exec unshare --net sh -c 'ip link set lo up && exec "$@"' sh "$@"
