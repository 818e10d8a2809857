#!/bin/sh
# usage: acceptance.sh PFB GROUP
# Runs one group of the acceptance suite, whose reference data is kept beside the checkout.
suite="$(dirname "$0")/../../shared/acceptance/run"
if [ ! -f "$suite" ]; then
    echo "skipped: there is no $suite"
    exit 77
fi
exec python3 "$suite" "$@"
