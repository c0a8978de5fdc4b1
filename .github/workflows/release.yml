name: Release

on:
  push:
    tags: ["v*"]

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
          - { runner: ubuntu-24.04, target: x86_64-unknown-linux-gnu }
          - { runner: ubuntu-24.04-arm, target: aarch64-unknown-linux-gnu }
          - { runner: macos-26, target: aarch64-apple-darwin }
          - { runner: macos-26-intel, target: x86_64-apple-darwin }
          - { runner: windows-2025, target: x86_64-pc-windows-msvc }
    runs-on: ${{ matrix.runner }}
    env:
      NAME: dismantle-${{ github.ref_name }}-${{ matrix.target }}
    steps:
      # The Python package links to the licences.
      - run: git config --global core.symlinks true
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - uses: dtolnay/rust-toolchain@stable

      - name: Build the binary
        if: runner.os != 'Linux'
        run: cargo install --locked --path . --root "$NAME" --no-track

      # A binary needs the glibc that it was built against, and many clusters have 2.28.
      - name: Build and try the binary on glibc 2.28
        if: runner.os == 'Linux'
        run: |
          toolchain=$(rustc --print sysroot)
          docker run --rm --user "$(id -u):$(id -g)" --volume "$PWD:/work" --workdir /work \
            --volume "$toolchain:/rust:ro" --env CARGO_HOME=/tmp/cargo --env NAME \
            "quay.io/pypa/manylinux_2_28_$(uname -m)" bash -ec '
              PATH=/rust/bin:$PATH cargo install --locked --path . --root "$NAME" --no-track --target-dir /tmp/target
              "$NAME/bin/dismantle" run tests/fixtures/sample.txt'

      - name: Add its completions and its man pages
        run: |
          program="$NAME/bin/dismantle"
          test "$("$program" --version)" = "dismantle ${GITHUB_REF_NAME#v}"
          "$program" run tests/fixtures/sample.txt -o set.txt
          "$program" man -o "$NAME/share/man/man1"
          mkdir -p "$NAME/share/completions" dist
          for shell in bash zsh fish powershell; do
            "$program" completions "$shell" > "$NAME/share/completions/dismantle.$shell"
          done
          cp -r README.md LICENSE-* docs "$NAME"
          tar -czf "dist/$NAME.tar.gz" "$NAME"

      - name: Build the wheel
        uses: PyO3/maturin-action@v1
        with:
          target: ${{ matrix.target }}
          manylinux: "2_28"
          args: --release --locked --manifest-path tools/python/Cargo.toml --out dist

      - name: Try the wheel
        run: |
          python -m pip install --no-index dist/*.whl
          python -c "import dismantle; print(dismantle.run('tests/fixtures/sample.txt'))"

      - name: Try the wheel on glibc 2.28
        if: runner.os == 'Linux'
        run: |
          docker run --rm --volume "$PWD:/work:ro" --workdir /work "quay.io/pypa/manylinux_2_28_$(uname -m)" bash -ec '
            python3.12 -m pip install --no-index dist/*.whl
            python3.12 -m dismantle run tests/fixtures/sample.txt'

      - uses: actions/upload-artifact@v7
        with:
          name: ${{ matrix.target }}
          path: dist

  publish:
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v8
        with:
          path: dist
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" dist/* --repo "$GITHUB_REPOSITORY" --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
