name: Every question, every solver

on:
  schedule:
    - cron: "17 3 * * 1"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  cases:
    runs-on: ubuntu-latest
    timeout-minutes: 350
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Give every stored question to every solver
        run: bash -c "$(grep -m1 'pytest' README.md)"
        env:
          HDGMODEL_ALL_CASES: "1"
