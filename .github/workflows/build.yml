name: Build the apps

on:
  workflow_dispatch:
  push:
    tags: ["v*"]

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        # The oldest Linux that Qt supports, since the result needs that glibc or later.
        os: [ubuntu-22.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - name: Install Qt's system libraries
        if: runner.os == 'Linux'
        run: sudo python3 -c "import sys; sys.path.append('packaging'); import start; start.provide_qt_libraries()"
      - run: python packaging/start.py build
      - name: Make the Windows installer
        if: runner.os == 'Windows'
        shell: pwsh
        run: |
          choco install innosetup --no-progress
          $version = dist\MetaPVA\metapva-cli.exe --version
          iscc "/DVersion=$version" packaging\windows\metapva.iss
      - uses: actions/upload-artifact@v4
        with:
          name: metapva-${{ runner.os }}
          path: dist/metapva-*
