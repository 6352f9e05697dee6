# The README's two commands, on each system that a reviewer may have.
name: Run and test

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  readme:
    name: ${{ matrix.system }}, Python ${{ matrix.python }}
    runs-on: ${{ matrix.system }}
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        # Infomap has no wheel for a macOS before 15.
        system: [ubuntu-24.04, macos-15, windows-2025]
        python: ["3.11"]
        include:
          - system: ubuntu-24.04-arm
            python: "3.13"
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
          cache: pip
          cache-dependency-path: requirements.lock
      - run: python run_all.py
      - run: python run_all.py test
