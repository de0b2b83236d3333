# What Wine cannot show: NTFS junctions, Windows' own refusals, and Task Scheduler.
name: Windows

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  tests:
    runs-on: windows-latest
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        python: ["3.11", "3.13"]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - run: python -m pip install --constraint constraints.txt --editable ".[dev]"
      - run: python -m pytest --numprocesses auto tests/runner/store tests/runner/scheduling tests/runner/download tests/inputs/project tests/cli tests/compatibility

  bundle:
    runs-on: windows-latest
    timeout-minutes: 45
    env:
      PROJECT: 'C:\防災 課\見本 町'
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - uses: mamba-org/setup-micromamba@v2
      - run: python -m pip install --constraint constraints.txt uv
      - run: python windows/build_bundle.py
      - name: Install the bundle
        run: dist\liqmap-windows\liqmap.bat --install-only
      - name: The demo, two more nights and a rollback
        run: '& "$env:LOCALAPPDATA\Programs\liqmap\python.exe" windows\three_nights.py $env:PROJECT'
      - name: Task Scheduler takes the nightly entry, and gives it up
        run: >-
          & "$env:LOCALAPPDATA\Programs\liqmap\python.exe" -c
          "import os, pathlib; from liqmap.api.scheduling import *; project = pathlib.Path(os.environ['PROJECT']);
          assert schedule(project, '03:30') == scheduled(project) == unschedule(project); assert not scheduled(project)"
      - uses: actions/upload-artifact@v4
        with:
          name: liqmap-windows
          path: dist/liqmap-windows.zip
