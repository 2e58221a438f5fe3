name: release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-latest, target: x86_64-unknown-linux-gnu }
          - { os: ubuntu-24.04-arm, target: aarch64-unknown-linux-gnu }
          - { os: macos-latest, target: aarch64-apple-darwin }
          - { os: macos-15-intel, target: x86_64-apple-darwin }
          - { os: windows-latest, target: x86_64-pc-windows-msvc }
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v7
      # On Linux this builds in a container with an old C library, so that the result runs on any distribution.
      - uses: PyO3/maturin-action@v1
        with:
          target: ${{ matrix.target }}
          args: --release --out wheels
          manylinux: "2_28"
      - id: archive
        name: Make an archive of the wheel's own programs
        env:
          TARGET: ${{ matrix.target }}
        run: |
          wheel=$(echo wheels/*.whl)
          name=whilecheck-$(cut -d- -f2 <<<"$wheel")-$TARGET
          mkdir dist "$name"
          unzip -j "$wheel" '*.data/scripts/*' -d "$name"
          chmod +x "$name"/*
          cp -R README.md LICENSE-APACHE LICENSE-MIT docs "$name"
          if [[ $RUNNER_OS == Windows ]]; then 7z a "dist/$name.zip" "$name"; else tar -czf "dist/$name.tar.gz" "$name"; fi
          cp "$wheel" dist
          echo "wheel=$wheel" >>"$GITHUB_OUTPUT"
      - name: Install the wheel and run the main job, through the action
        uses: ./
        with:
          wheel: ${{ steps.archive.outputs.wheel }}
          args: --cases 1000
          artifact: ""
      - uses: actions/upload-artifact@v7
        with:
          name: dist-${{ matrix.target }}
          path: dist
          if-no-files-found: error

  draft:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v8
        with:
          pattern: dist-*
          path: dist
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" dist/* --draft --verify-tag --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
