"""A stored record names its game by family, size and seed, so these must always make the same game."""

import hashlib

import pytest

from hdgmodel.cli.main import main

DIGESTS = {
    "uniform": "f1f801a4794c2a5e",
    "peaked": "5a90f7f3b2b4c585",
    "few": "ca1f07ef76bebe74",
    "tables": "62b9e3457f6c779f",
    "crowd": "1ace063dd6a788ce",
    "ideals": "31a68b395debae1f",
    "banquet": "1cab1be33cb91404",
    "traits": "7fbc1ea900a5b707",
    "roommates": "b79eabaa98154ecf",
    "additive": "88218f503ac277b9",
    "fractional": "1d6fbb01a6834931",
    "single-peaked": "d74b3adf00d6ddc3",
    "dichotomous": "be1a36b531c0c0ad",
    "own-color": "06076c18ddf1414a",
    "planted": "9c5f8ce495c73fc6",
    "cover": "78f2e8543883c20c",
    "partition": "f478d0610aa42350",
    "independent-set": "aa1856a9735ea6ed",
    "mixed": "fede0ce10446e99c",
}


@pytest.mark.parametrize("family", DIGESTS)
def test_generated_games_stay_the_same(capsys, family):
    for size, seed in ((12, 1), (13, 2), (18, 7)):
        main(["generate", family, str(size), "--seed", str(seed)])
    assert hashlib.sha256(capsys.readouterr().out.encode()).hexdigest()[:16] == DIGESTS[family]
