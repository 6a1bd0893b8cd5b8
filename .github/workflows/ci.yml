name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  ci:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        node: [20, 22, 24]
    # Debian, since .ci/run takes Chromium from its packages.
    container: node:${{ matrix.node }}-bookworm
    steps:
      - uses: actions/checkout@v4
        with:
          # The test of an install from git clones this checkout.
          fetch-depth: 0
      - run: git config --global --add safe.directory '*'
      - run: .ci/run
