#!/usr/bin/env bash
# Runs the tests on the lowest version that pyproject.toml allows of each dependency.
# Needs uv and the network. Arguments go to pytest.
set -euo pipefail
cd "$(dirname "$0")/../.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

uv venv --quiet --python 3.11 "$work/venv"
export VIRTUAL_ENV=$work/venv PATH=$work/venv/bin:$PATH
uv pip compile --quiet pyproject.toml --extra camera --extra formats --resolution lowest-direct \
    --no-header --no-annotate --no-deps --output-file "$work/lowest.txt" >/dev/null
uv pip install --quiet --constraint "$work/lowest.txt" --editable ".[camera,formats]" \
    editables hatchling hypothesis pip pytest pytest-xdist
cat "$work/lowest.txt"
pytest --numprocesses 2 --dist loadfile "$@"
