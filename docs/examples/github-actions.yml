# Checks on every push that your server behaves like Redis. Copy this to .github/workflows/understudy.yml and set the
# repository variable UNDERSTUDY_REPOSITORY to the owner/name of the Understudy repository that you use.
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
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v4
        with:
          path: server

      - uses: actions/checkout@v4
        with:
          repository: ${{ vars.UNDERSTUDY_REPOSITORY }}
          path: understudy

      - uses: actions/setup-java@v4
        with:
          distribution: temurin
          java-version: 17
          cache: maven

      # The image must serve on port 6379 when run with no arguments. To check a server that you start in some other
      # way, give --target redis://127.0.0.1:PORT below.
      - name: Build the server
        run: docker build --tag server-under-test:ci server

      # With no path this runs the packed suite; name a folder to run fixtures of your own.
      # Exit status: 0 all agree, 1 a difference, 2 could not run.
      - name: Compare it with Redis
        run: >
          understudy/understudy check
          --target container:server-under-test:ci
          --reference container
          --junit understudy-junit.xml
          --json understudy.json

      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: understudy-reports
          path: |
            understudy-junit.xml
            understudy.json
