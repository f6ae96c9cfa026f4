#!/usr/bin/env bash
# Trains the built-in models: `large` on MASC, and the others on MASC and on its parses of the raw text.
# usage: COLLINS_DATA=path/to/data models/rebuild.sh WORK
# The folder WORK keeps each step's result, and a second run goes on from where the first ended.
set -euo pipefail
data=$(realpath "${COLLINS_DATA:?set it to the folder that holds masc and raw-text}")
mkdir -p "${1:?name a folder to work in, outside the repository}"/{text,silver}
work=$(realpath "$1")
cd "$(dirname "$0")/.."
models=$PWD/models
if [ -z "${COLLINS_BINARY:-}" ]; then
    cargo build --release --locked --features encoder
    COLLINS_BINARY=$(realpath "${CARGO_TARGET_DIR:-target}/release/collins")
fi
cd "$work"

masc="MASC, by the American National Corpus project (Ide and others), anc.org, CC BY 3.0"
texts="texts of the Open American National Corpus, OpenStax (CC BY 3.0), Standard Ebooks and the White House"
# The raw text is dealt out by paragraphs into so many parts, so each is a sample of all of it.
parts=200
# More would take the teacher hours.
labelled=100

train() {
    [ -e "english-$1.collins" ] || "$COLLINS_BINARY" train "${@:2}" -o "english-$1.collins" "$data/masc/train.mrg"
}

train large --encoder FacebookAI/roberta-base --source "$masc"

if [ ! -e text/dealt ]; then
    gzip -dc "$data"/raw-text/*.txt.gz |
        awk -v RS= -v ORS='\n\n' -v parts=$parts '{ print > sprintf("text/%03d.txt", NR % parts) }'
    touch text/dealt
fi
for part in $(seq -f %03g 0 $((labelled - 1))); do
    [ -e "silver/$part.mrg" ] ||
        "$COLLINS_BINARY" parse --model english-large.collins --full "text/$part.txt" -o "silver/$part.mrg"
done

taught=(--silver silver --source "$masc; and parses of $texts")
train 2 --model 2 "${taught[@]}"
train 1 --model 1 --network english-2.collins "${taught[@]}"
train 3 --model 3 --network english-2.collins "${taught[@]}"
train best --history 1 --rerank "${taught[@]}"
cp english-*.collins "$models"
