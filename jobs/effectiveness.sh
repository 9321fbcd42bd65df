#!/usr/bin/env bash
# Takes the options of launch.sh, such as --slurm.
exec "$(dirname "$0")/launch.sh" "$(dirname "$0")/../configs/effectiveness.toml" "$@"
