name: darcylab

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  verify:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
        with:
          fetch-depth: 0
      - uses: actions/setup-node@v6
        with:
          node-version: 24
      - run: npm ci
      - run: npx darcylab verify studies
      - name: Speed against the base branch
        if: github.event_name == 'pull_request'
        run: npx darcylab bench --against "origin/$GITHUB_BASE_REF"
      - name: Show the verdicts
        if: always()
        run: cat reports/out/summary.md >> "$GITHUB_STEP_SUMMARY"
      - name: Keep the report
        if: always()
        uses: actions/upload-artifact@v6
        with:
          name: verification-report
          path: reports/out
