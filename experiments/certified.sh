#!/bin/sh
# Cross-checks 200 games of 20 to 120 agents. The row `verifier` counts the verdicts of "none" with a certificate.
set -e
games=$(mktemp -d)
trap 'rm -rf "$games"' EXIT

add() {  # A family, a size, and the number of seeds.
    for seed in $(seq "$3"); do
        hdgmodel generate "$1" "$2" --seed "$seed" -o "$games/$1-$2-$seed.json" > /dev/null
    done
}
for size in 20 40 60 80 100 120; do add uniform "$size" 14; done
for size in 20 40 60; do add peaked "$size" 20; done
add peaked 80 6
add single-peaked 30 20
add few 30 16
add tables 45 14
hdgmodel crosscheck "$games"/*.json --stability nash --task solve --solver search --time-limit 600
