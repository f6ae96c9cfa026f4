#!/usr/bin/env bash
# Trains the built-in English models: `large` on MASC, and the others on MASC and on its parses of the raw text.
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

[ -e masc.mrg ] || { python3 "$models/mend_masc.py" <"$data/masc/train.mrg" >mended && mv mended masc.mrg; }

train() {
    [ -e "english-$1.collins" ] || "$COLLINS_BINARY" train "${@:2}" -o "english-$1.collins" masc.mrg
}

train large --encoder FacebookAI/roberta-base --source "$masc"

# The paragraphs are dealt out into a hundred parts, so that a run which is stopped loses little. Eighty are parsed.
if [ ! -e text/dealt ]; then
    gzip -dc "$data"/raw-text/*.txt.gz | awk -v RS= -v ORS='\n\n' '{ print > sprintf("text/%02d.txt", NR % 100) }'
    touch text/dealt
fi
for part in {00..79}; do
    [ -e "silver/$part.mrg" ] ||
        "$COLLINS_BINARY" parse --model english-large.collins --full "text/$part.txt" -o "silver/$part.mrg"
done
[ -e recast.mrg ] || { cat silver/*.mrg | python3 "$models/recast.py" >recast && mv recast recast.mrg; }

taught=(--silver silver --silver recast.mrg --source "$masc; and parses of $texts")
train 2 --model 2 "${taught[@]}"
train 1 --model 1 --network english-2.collins "${taught[@]}"
train 3 --model 3 --network english-2.collins "${taught[@]}"
train best --history 1 --rerank "${taught[@]}"

# Models 1 and 3 use the network of Model 2, and `large` its counts. docs/model-file.md has the layout.
counts_length() { od -An -t u8 -j 24 -N 8 "english-$1.collins" | tr -d ' '; }
for name in 1 3; do
    head -c $((32 + $(counts_length $name))) english-$name.collins | tail -c +33 >"$models/english/english-$name.counts"
done
tail -c +$((33 + $(counts_length large))) english-large.collins >"$models/english-best/english-large.network"
cp english-2.collins "$models/english"
cp english-best.collins "$models/english-best"
