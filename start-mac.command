#!/bin/sh
# Double-click this file to open hfterrain's page in your browser. On Linux, run it in a terminal.
cd "$(dirname "$0")" || exit 1

stop() {
  printf '%s\n' "$@" "Press Return to close this window."
  read -r _
  exit 1
}

# The Finder may start this without the folders in which python.org and Homebrew put Python.
PATH="$PATH:${HFTERRAIN_PYTHON_FOLDERS-/usr/local/bin:/opt/homebrew/bin}"
for name in python3.13 python3.12 python3.14 python3.11 python3; do
  python=$(command -v "$name") || continue
  # Apple's own Python is too old, and asking its version starts a large download.
  [ "$python" = /usr/bin/python3 ] && [ -d /System/Library ] && continue
  "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null || continue
  echo "Keep this window open while you use the page. Close it to stop hfterrain."
  "$python" run.py serve "$@" && exit 0
  stop "" "hfterrain has stopped. The message above says why."
done
stop "hfterrain needs Python 3.11 or later, and this computer does not have it." \
  "Install Python 3.13 from https://www.python.org/downloads/macos/ and double-click this file again."
