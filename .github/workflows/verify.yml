name: verify

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:
  schedule:
    - cron: "17 3 * * 1"

permissions:
  contents: read

jobs:
  gate:
    strategy:
      fail-fast: false
      matrix:
        node: [20, 22, 24]
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v6
        with:
          fetch-depth: 0
      - uses: actions/setup-node@v6
        with:
          node-version: ${{ matrix.node }}
          cache: npm
      - run: bash .ci/run
      - name: Seeded faults
        if: matrix.node == 24 && (github.event_name == 'schedule' || github.event_name == 'workflow_dispatch')
        run: npm run verify -- --faults --out reports/out/faults
      - name: Show the verdicts
        if: always()
        run: cat reports/out/summary.md >> "$GITHUB_STEP_SUMMARY"
      - name: Keep the report
        if: always()
        uses: actions/upload-artifact@v6
        with:
          name: verification-report-node-${{ matrix.node }}
          path: reports/out
