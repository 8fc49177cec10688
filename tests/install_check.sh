#!/usr/bin/env bash
# Install the package in two fresh environments outside the checkout, and run five commands in each:
# from a wheel built from the sdist, and from the last commit through a git URL.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
python=$checkout/.venv/bin/python
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

try() {
    "$python" -m venv "$1"
    "$1/bin/pip" install --quiet --disable-pip-version-check "$2"
    "$1/bin/dynoracle" demo | grep 'No violation'
    "$1/bin/dynoracle" run responsible-matching "$checkout/examples/friends.stream" --check lockstep \
        | grep 'No violation'
    "$1/bin/dynoracle" check maximal-matching "$checkout/examples/friends.stream" \
        -- "$1/bin/python" "$checkout/examples/adapter.py" | grep 'No violation'
    "$1/bin/dynoracle" fuzz matching --ratio 2 --updates 500 --seconds 999 \
        -- "$1/bin/python" "$checkout/examples/adapter.py" | grep 'No violation'
    "$1/bin/dynoracle" explain level-cover "$checkout/examples/shops.stream" --html page.html \
        | grep 'No violation'
    # The distribution may add no top-level name but its own.
    test "$(cat "$1"/lib/*/site-packages/dynoracle-*.dist-info/top_level.txt)" = dynoracle
}

"$python" -m build --outdir dist "$checkout" > build.log 2>&1 || { cat build.log; exit 1; }
try from-wheel dist/*.whl
try from-git "git+file://$checkout"
