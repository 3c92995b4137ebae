#!/bin/sh
# Kills the worker $1 and its children when standard input closes, as it does however the job ends.
end() {
  for child in $(cat /proc/"$1"/task/*/children || pgrep -P "$1"); do
    (end "$child")
  done
  kill -9 "$1"
}
trap '' INT HUP TERM
read -r _
end "$1"
