# This workflow has not yet run. Expect to mend it, and some tests, on Windows and macOS.
name: Test and build

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  run:
    name: ${{ matrix.task }} on ${{ matrix.os }}
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        # A build for Linux runs only on systems that are at least as new as its own.
        os: [ubuntu-22.04, windows-latest, macos-latest]
        task: [test, build]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
          cache: pip
      - name: Install the system's libraries
        if: runner.os == 'Linux'
        run: >
          sudo bash -c 'source scripts/setup.sh && install_system_packages python3
          praat pulseaudio pulseaudio-utils libasound2-plugins xvfb xauth xdotool x11-xkb-utils'
      - run: python -m pip install -e ".[dev,app]"

      - name: Check wheels, style, types and imports
        if: matrix.task == 'test' && runner.os == 'Linux'
        run: |
          python scripts/check_wheels.py
          ruff check .
          ruff format --check .
          mypy
          lint-imports
      - name: Test
        if: matrix.task == 'test'
        env:
          OMP_NUM_THREADS: "1"
          OPENBLAS_NUM_THREADS: "1"
        run: python -m pytest -q --numprocesses auto

      - name: Build, and check the build
        if: matrix.task == 'build'
        run: ${{ runner.os == 'Linux' && 'xvfb-run -a' || '' }} python scripts/build_app.py --no-device
      # An artifact by itself would lose the links, and the permission to run.
      - name: Pack
        if: matrix.task == 'build'
        working-directory: dist
        run: |
          case $RUNNER_OS in
            Linux) tar -czf fujiedit-linux.tar.gz fujiedit ;;
            macOS) ditto -c -k --keepParent fujiedit.app fujiedit-macos.zip ;;
            Windows) 7z a fujiedit-windows.zip fujiedit ;;
          esac
      - uses: actions/upload-artifact@v4
        if: matrix.task == 'build'
        with:
          name: fujiedit-${{ runner.os }}
          path: dist/fujiedit-*
