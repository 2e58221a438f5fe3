#!/usr/bin/env bash
# Gradescope runs this once, to make its image. Beside it are run_autograder, assignment.toml and a Linux `verify`.
set -euo pipefail
cd "$(dirname "$0")"

course=$(sed -n "s/^[[:space:]]*course[[:space:]]*=[[:space:]]*[\"']\([^\"']*\).*/\1/p" assignment.toml)
case $course in
imp) packages=(ghc) ;;
while | b) packages=(ocaml-nox) ;;
sm | sm-flow) packages=(ocaml-nox gcc-multilib) ;;
*) packages=() ;;
esac
# For a toolchain assignment, list the packages that the students' code needs in packages.txt.
if [[ -f packages.txt ]]; then
  mapfile -t -O "${#packages[@]}" packages < <(tr -s '[:space:]' '\n' <packages.txt | grep .)
fi
if ((${#packages[@]} > 0)) && ! dpkg -s "${packages[@]}" >/dev/null 2>&1; then
  apt-get update
  DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends "${packages[@]}"
fi

chmod +x verify
if ! ./verify --version; then
  echo "This verify does not run here. Build it on a Linux that is no newer than the autograder's base image." >&2
  exit 1
fi

# A sample solution must get full marks, or the image is not made.
if [[ -e solution ]]; then
  scratch=$(mktemp -d)
  ./verify check solution --assignment assignment.toml --out "$scratch" --regressions "$scratch"
  rm -r solution "$scratch"
fi
