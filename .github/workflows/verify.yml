name: verify

on:
  push:
  pull_request:
  workflow_dispatch:
  schedule:
    - cron: "17 2 * * *"

permissions:
  contents: read

jobs:
  test:
    if: github.event_name == 'push' || github.event_name == 'pull_request'
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: cargo test --locked

  shard:
    if: github.event_name == 'schedule' || github.event_name == 'workflow_dispatch'
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3, 4]
    steps:
      - uses: actions/checkout@v4
      - run: cargo build --release --locked
      # The run's number is a seed that all shards share and no other night has.
      # A counterexample (1) or no verdict (3) is for the merge to report.
      - run: |
          status=0
          target/release/verify --cases 1e6 --seed "$GITHUB_RUN_ID" --shard "$SHARD" --out shard || status=$?
          [[ $status == [013] ]]
        env:
          SHARD: ${{ matrix.shard }}/${{ strategy.job-total }}
      - if: always()
        uses: actions/upload-artifact@v4
        with:
          name: shard-${{ matrix.shard }}
          path: shard
          overwrite: true

  merge:
    needs: shard
    if: always() && needs.shard.result != 'skipped'
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with:
          pattern: shard-*
          path: shards
      - run: cargo run --release --locked -- merge shards/* --out reports --regressions reports/regressions
      - if: always()
        uses: actions/upload-artifact@v4
        with:
          name: reports
          path: reports
          overwrite: true
