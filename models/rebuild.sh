#!/bin/sh
# Trains the built-in models on $COLLINS_DATA/masc/train.mrg.
set -eu
treebank=$(realpath "${COLLINS_DATA:?set it to the folder that holds masc/train.mrg}/masc/train.mrg")
cd "$(dirname "$0")/.."
cargo build --release --locked
credit="MASC, by the American National Corpus project (Ide and others), anc.org, CC BY 3.0"
train() {
    name=$1
    shift
    "${CARGO_TARGET_DIR:-target}/release/collins" train "$@" --source "$credit" -o "models/english-$name.collins" "$treebank"
}
for number in 1 2 3; do train "$number" --model "$number"; done
train best --history 2 --grandparent --rerank
