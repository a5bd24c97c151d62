# To fuzz your own solver, copy this file, install treecheck and your solver in the install step,
# and add --solver or --solver-cmd to the fuzz step.
name: nightly fuzzing

on:
  schedule:
    - cron: "17 2 * * *"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  fuzz:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3, 4]
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - name: install
        run: pip install --constraint constraints.txt .
      - name: fuzz
        # Each night has a seed of its own, which its shards share.
        run: >-
          treecheck fuzz --seed ${{ github.run_number }} --shard ${{ matrix.shard }}/4 --time 1800
          --out findings --html findings/report.html --junit findings/report.xml
      - uses: actions/upload-artifact@v6
        if: ${{ failure() || cancelled() }}
        with:
          name: findings-${{ matrix.shard }}
          path: findings
