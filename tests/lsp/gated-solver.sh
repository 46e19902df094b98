#!/bin/sh
# Z3, but each question waits while the file "closed" is in the folder $GATE.
# The files "started" and "waited" there list the processes that did so.
echo $$ >> "$GATE/started"
while IFS= read -r line; do
  case $line in *check-sat*)
    [ -e "$GATE/closed" ] && echo $$ >> "$GATE/waited"
    while [ -e "$GATE/closed" ]; do sleep 0.02; done
  esac
  printf '%s\n' "$line"
done | "$REAL_Z3" "$@"
