#!/usr/bin/env bash
# Exports the models here again, and records what other people's solvers print for them.
# It needs the Debian packages cadical, minisat, cryptominisat, picosat and gringo.
cd "$(dirname "$0")"
game=../../examples/example-1.yaml
hdgmodel export $game --solver sat-shape --max-size 3 -o stable.cnf
hdgmodel export $game --solver sat-shape --max-size 2 -o none.cnf
hdgmodel export $game --solver sat-assign --stability individual --maximize total_cost -o worst.wcnf
hdgmodel export $game --solver asp-shape -o stable.lp
hdgmodel export $game --solver asp-assign --max-size 2 -o none.lp
hdgmodel export $game --solver asp-assign --max-size 2 --objective deviators -o closest.lp

for model in stable.cnf none.cnf; do
    for solver in cadical picosat clasp; do $solver $model > $model.$solver; done
    cryptominisat5 --verb 0 $model > $model.cryptominisat
    minisat $model $model.minisat > /dev/null
done
clasp worst.wcnf > worst.wcnf.clasp
rc2.py -vv worst.wcnf > worst.wcnf.rc2
rc2.py -vv --vnew worst.wcnf > worst.wcnf.rc2-bits
for model in stable.lp none.lp closest.lp; do
    clingo $model > $model.text
    clingo --verbose=0 $model > $model.terse
    clingo --outf=1 $model > $model.competition
    clingo --outf=2 $model > $model.json
done
true
