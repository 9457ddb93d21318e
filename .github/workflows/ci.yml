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
    steps:
      - uses: actions/checkout@v4
      # Lints, formatting and the recorded compile errors belong to one release.
      - run: rustup default 1.95.0
      - run: bash .ci/run

  rust-version:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: rustup default 1.85.0
      - run: cargo check --locked --workspace --all-targets
      - run: "cargo test --locked --test compiled macros::"
      - run: cargo test --locked --package floorgen --package floorgen-cli
