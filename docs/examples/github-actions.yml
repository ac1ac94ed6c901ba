# Checks on every push that your server behaves like Redis. Copy this to .github/workflows/understudy.yml, and replace
# OWNER/understudy@COMMIT with the repository and the commit of Understudy that you use.
name: Redis compatibility

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4

      # Or cargo build, or make.
      - run: go build -o my-server .

      - uses: OWNER/understudy@COMMIT
        with:
          start: ./my-server --port {port}
          strictness: core
          # To fail only on a regression, commit a list of today's failures:
          # known-failures: known-failures.txt
          args: --html understudy.html --junit understudy.xml

      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: understudy-reports
          path: |
            understudy.html
            understudy.xml
