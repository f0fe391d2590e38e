# Not yet run: of these steps, only the Linux commands have been tried, by hand.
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
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
        python: ["3.11", "3.14"]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
          cache: pip
          cache-dependency-path: packaging/pins.txt
      - run: python run.py test

  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - os: ubuntu-latest
            program: dist/pulsebench/pulsebench
          - os: windows-latest
            program: dist/pulsebench/pulsebench.exe
          - os: macos-latest
            program: dist/PulseBench.app/Contents/MacOS/pulsebench
            # Bluetooth permission is asked of a person, and a runner has none.
            skip: --skip devices
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    env:
      VENV_PYTHON: ${{ matrix.os == 'windows-latest' && '.venv/Scripts/python' || '.venv/bin/python' }}
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
          cache: pip
          cache-dependency-path: packaging/pins.txt
      - run: python run.py build --no-smoke
      - run: $VENV_PYTHON packaging/smoke.py ${{ matrix.program }} ${{ matrix.skip }}
      - name: Linux archive and the wheel
        if: runner.os == 'Linux'
        run: |
          tar -C dist -czf dist/PulseBench-linux.tar.gz pulsebench
          $VENV_PYTHON -m pip wheel --no-deps --wheel-dir dist .
      - name: Windows installer
        if: runner.os == 'Windows'
        shell: pwsh
        run: |
          $iscc = "${env:ProgramFiles(x86)}\Inno Setup 6\ISCC.exe"
          if (-not (Test-Path $iscc)) { choco install innosetup --yes --no-progress }
          $version = (dist\pulsebench\pulsebench.exe --version).Split()[-1]
          & $iscc "/DVersion=$version" packaging\installer.iss
      - name: macOS archive
        if: runner.os == 'macOS'
        run: ditto -c -k --keepParent dist/PulseBench.app dist/PulseBench-macos.zip
      - uses: actions/upload-artifact@v5
        with:
          name: PulseBench-${{ runner.os }}
          if-no-files-found: error
          path: |
            dist/PulseBench-*
            dist/*.whl
