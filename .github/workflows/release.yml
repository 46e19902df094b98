# Builds an archive and a VSIX on each platform. A tag also gets them attached to a draft release.
name: Release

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
        # An executable needs the glibc that it was built with. Z3 for Linux on ARM needs 2.38.
        runner: [ubuntu-22.04, ubuntu-24.04-arm, macos-15, macos-15-intel, windows-2022]
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 60
    steps:
      # On Windows, Git would give the shell scripts line ends that bash cannot read.
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: ./.github/actions/tools
      - run: scripts/release-archive
      - name: Prove the examples with what was packed
        run: |
          mkdir unpacked
          tar -xzf dist/*.tar.gz -C unpacked --strip-components 1
          EVENTB_LTL_CACHE=unpacked/cache unpacked/eventb-ltl check --offline unpacked/examples
      - run: npm run package
        working-directory: editors/vscode
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.runner }}
          path: |
            dist/*.tar.gz
            dist/*.vsix
          if-no-files-found: error

  draft:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - run: sha256sum -- *.tar.gz *.vsix >SHA256SUMS
      - run: gh release create "$GITHUB_REF_NAME" --draft --verify-tag -- *.tar.gz *.vsix SHA256SUMS
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
