name: Tests

on:
  push:
    branches: ["**"]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        include:
          - os: ubuntu-latest
            install-ffmpeg: sudo apt-get update && sudo apt-get install --yes --no-install-recommends ffmpeg
          - os: windows-latest
            install-ffmpeg: choco install ffmpeg --yes --no-progress
          - os: macos-latest
            install-ffmpeg: brew install ffmpeg
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v7
      - run: rustup update stable --no-self-update
      - run: rustup default stable
      - run: ${{ matrix.install-ffmpeg }}
      - run: cargo test --locked
      # These need ffmpeg, and none of the folders of test audio.
      - run: "cargo test --locked --test command -- --ignored after_encoding:: encoded:: layouts:: tracks::"
      - run: cargo xtask wheel
