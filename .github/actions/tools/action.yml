name: Tools
description: Installs the Rust that Cargo.toml asks for, Node for the extension, and Python to fetch Z3.

runs:
  using: composite
  steps:
    - shell: bash
      run: |
        version=$(sed -n 's/^rust-version = "\(.*\)".*/\1/p' Cargo.toml)
        rustup toolchain install "$version" --profile minimal --component clippy,rustfmt
        rustup default "$version"
    - uses: actions/setup-node@v4
      with:
        node-version: 20
        cache: npm
        cache-dependency-path: editors/vscode/package-lock.json
    - uses: actions/setup-python@v5
      with:
        python-version: "3.12"
