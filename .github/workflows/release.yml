# Builds the release archive for each system, and runs every check on Linux.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          # The checks build the released commit.
          fetch-depth: 0
      - run: rustup toolchain install stable --component clippy,rustfmt --target thumbv7em-none-eabihf
      - run: bash .ci/run

  dist:
    strategy:
      fail-fast: false
      matrix:
        # The oldest Ubuntu on offer, so that the Linux archive runs on older C libraries.
        os: [ubuntu-22.04, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install stable --target thumbv7em-none-eabihf
      # On macOS this adds the other processor's target, and builds universal files.
      - run: cargo xtask dist
      - uses: actions/upload-artifact@v4
        with:
          name: diptych-${{ runner.os }}
          path: |
            target/dist/*.tar.gz
            target/dist/*.zip
          if-no-files-found: error
