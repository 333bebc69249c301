"""Times the writing and the verifying of certificates: python experiments/certificates.py FAMILY SIZE COLORS SEED..."""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path


def timed(*words: object) -> tuple[dict, float]:
    began = time.monotonic()
    printed = subprocess.check_output([sys.executable, "-m", "hdgmodel", *map(str, words), "--json"])
    return json.loads(printed), time.monotonic() - began


def main(family: str, size: str, colors: str, *seeds: str) -> None:
    for seed in seeds:
        with tempfile.TemporaryDirectory() as folder:
            game, certificate = Path(folder, "game.json"), Path(folder, "certificate.jsonl")
            timed("generate", family, size, "--colors", colors, "--seed", seed, "-o", game)
            result, writing = timed("solve", game, "--solver", "search", "--workers", 1, "--certificate", certificate)
            line = f"{family} {size} in {colors} colors, seed {seed}: {result['status']}"
            if result["status"] == "none":
                verdict, verifying = timed("verify", game, certificate)
                size_in_kb = certificate.stat().st_size // 1000
                line += f", {size_in_kb:,} kB in {writing:.1f} s, {verdict['status']} in {verifying:.1f} s"
            print(line, flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
