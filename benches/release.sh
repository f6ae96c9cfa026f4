#!/usr/bin/env bash
# Builds the release caacbce for benches/release.py: FOLDER/widest as it was, and FOLDER/avx2, which
# leaves AVX-512 unused as COLLINS_VECTORS=avx2 does today.
# usage: benches/release.sh FOLDER
set -euo pipefail
mkdir -p "${1:?name a folder to build in}/source"
git -C "$(dirname "$0")/.." archive caacbce | tar -x -C "$1/source"
cd "$1/source"

build() {
    cargo build --release --locked --target-dir target
    cp target/release/collins "../$1"
}

build widest
sed -i.bak 's/pulp::Arch::new()/pulp::x86::V3::try_new().map_or(pulp::Arch::Scalar, pulp::Arch::V3)/' src/net/vector.rs
build avx2
