"""Recasts the clauses of parsed text as kinds of sentence that people type, and that running text seldom has:
headlines, commands, questions, and short sentences with a distant gap.

usage: python3 recast.py < silver.mrg > recast.mrg

The trees are those of `collins parse --full`. The same input gives the same output.
"""

from __future__ import annotations

import random
import re
import sys
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise

# A clause is used if it has no more words than this, once it has lost some adjuncts.
LONGEST = 11
ADJUNCTS = {"ADV", "TMP", "LOC", "MNR", "PRP"}
# Clauses with these are not whole, or not plain prose.
UNFIT = re.compile(
    r"\*(T|ICH|EXP|RNR|\?)\*|\((``|''|:|,|\.|-.RB-|CC|SYM|NFP|EDITED|INTJ|REF|X|EX) | n't| 'll| '(re|ve|d|m)|VBZ 's"
)
BE = {"am", "is", "are", "was", "were"}
rng = random.Random(1997)


@dataclass
class Tree:
    label: str
    children: list[Tree] = field(default_factory=list)
    word: str = ""

    def __str__(self) -> str:
        return f"({self.label} {self.word or ' '.join(map(str, self.children))})"

    @property
    def category(self) -> str:
        return re.split("[-=]", self.label)[0]

    @property
    def function_tags(self) -> set[str]:
        return {part for part in self.label.split("-")[1:] if part.isalpha()}

    def nodes(self) -> Iterator[Tree]:
        yield self
        for child in self.children:
            yield from child.nodes()

    def words(self) -> list[Tree]:
        return [node for node in self.nodes() if node.word and node.label != "-NONE-"]

    def child(self, category: str) -> Tree | None:
        return next((child for child in self.children if child.category == category), None)

    def remove(self, is_unwanted: Callable[[Tree], bool]) -> None:
        for node in self.nodes():
            node.children = [child for child in node.children if not is_unwanted(child)] or node.children


def read(text: str) -> Tree:
    stack = [Tree("")]
    for label, word in re.findall(r"\(([^\s()]*)(?: ([^\s()]+)\))?|\)", text):
        if label:
            stack[-1].children.append(Tree(label, word=word))
            stack += [] if word else stack[-1].children[-1:]
        else:
            stack.pop()
    return stack[0].children[0]


def sentence(tree: Tree, mark: str) -> Tree:
    first = tree.words()[0]
    first.word = first.word[0].upper() + first.word[1:]
    tree.children += [Tree(".", word=mark)] if mark else []
    return tree


def bare_clause(clause: Tree) -> str | None:
    """A finite clause as a subject and a verb phrase alone, with fewer modifiers."""
    subject, predicate = (next((it for it in clause.children if "SBJ" in it.label), None), clause.child("VP"))
    if not (subject and subject.category == "NP" and subject.words() and predicate):
        return None
    if predicate.children[0].label not in ("VBZ", "VBP", "VBD", "MD"):
        return None
    bare = read(f"(S {subject} {predicate})")
    for node in bare.nodes():
        while node.category == "NP" and node.children[0].category == "NP" and node.children[0].children:
            if node.child("CC") or node.children[0].children[-1].label == "POS" or rng.random() < 0.3:
                break
            node.children = node.children[0].children
    bare.remove(lambda it: it.category == "PRN" or bool(it.function_tags & ADJUNCTS) and rng.random() < 0.5)
    words = bare.words()
    if len(words) > LONGEST or len(bare.children) < 2 or words[-1].word in BE or UNFIT.search(str(bare)):
        return None
    if words[0].label not in ("NNP", "NNPS") and words[0].word != "I":
        words[0].word = words[0].word.lower()
    return str(bare)


def noun_of(phrase: Tree) -> str | None:
    """The common noun that ends a phrase of words alone."""
    is_plain = phrase.category == "NP" and all(child.word for child in phrase.children)
    return phrase.children[-1].word if is_plain and phrase.children[-1].label in ("NN", "NNS") else None


def arguments(clause: Tree) -> list[Tree]:
    """The subject, and what follows a verb."""
    return [child for node in clause.nodes() if node.category in ("S", "VP") for child in node.children]


def extractable(node: Tree, with_subject: bool) -> Iterator[Tree]:
    """The objects of verbs and of their prepositions, and the subjects of clauses with no `that`."""
    for child in node.children:
        if child.category == "NP" and child.words() and not child.function_tags & (ADJUNCTS | {"PRD"}):
            if node.category != "S" or with_subject:
                yield child
        elif child.category in ("VP", "PP", "S", "SBAR", "ADJP") and not child.function_tags & {
            "ADV",
            "TMP",
            "PRP",
        }:
            yield from extractable(child, node.category == "SBAR" and node.children[0].label == "-NONE-")


class Recaster:
    def __init__(self, lines: Iterable[str]) -> None:
        self.clauses: list[str] = []
        # For a noun, the clauses that have it. And the short sentences that hold a question or a free relative.
        self.hosts: defaultdict[str, list[str]] = defaultdict(list)
        self.askers: list[str] = []
        # Clauses such as `she said ...`, and short adjuncts that began a sentence.
        self.reports: list[str] = []
        self.openers: list[str] = []
        self.tagged: Counter[tuple[str, str]] = Counter()
        self.people: Counter[str] = Counter()
        for line in lines:
            self.add(read(line))

    def add(self, tree: Tree) -> None:
        words = tree.words()
        self.tagged.update((it.label, it.word) for it in words)
        for noun, following in pairwise(words):
            self.people[noun.word] += {"who": 1, "which": -1}.get(following.word, 0)
        for clause in (node for node in tree.nodes() if node.category == "S"):
            if len(words) <= LONGEST + 3 and clause in tree.children and "(WP what)" in str(clause):
                self.askers.append(str(clause))
            first = clause.children[0]
            if first.function_tags & ADJUNCTS and len(first.words()) < 6 and not UNFIT.search(str(first)):
                self.openers.append(str(first))
            if bare := bare_clause(clause):
                self.clauses.append(bare)
                if report := re.match(r"(.*?\(VP \(VB[ZPD] \w+\) )\(SBAR \(-NONE- 0\)", bare):
                    self.reports += [report[1]] if report[1].count("(VP") == 1 else []
                if len(read(bare).words()) < LONGEST - 3:
                    for name in filter(None, map(noun_of, arguments(read(bare)))):
                        self.hosts[name].append(bare)

    def inflect(self, verb: Tree, tag: str) -> str | None:
        """The commonest regular form of the verb that has this tag."""
        stems = {re.sub(ending, to, verb.word) for ending, to in STEMS.get(verb.label, [("$", "")])}
        forms = {re.sub(ending, to, stem) for stem in stems for ending, to in FORMS[tag]}
        best = max(sorted(forms), key=lambda form: self.tagged[tag, form])
        return best if self.tagged[tag, best] > 1 else None

    def headline(self, clause: Tree) -> Tree | None:
        subject, predicate = clause.children
        verb, lower = predicate.children[0], predicate.child("VP")
        if lower and verb.word in BE and lower.children[0].label == "VBN":
            clause.children[1] = lower
        elif lower or verb.word in BE or verb.label == "MD":
            return None
        elif verb.label == "VBD":
            tag = "VBP" if subject.words()[-1].label in ("NNS", "NNPS") else "VBZ"
            verb.label, verb.word = tag, self.inflect(verb, tag) or ""
        clause.remove(lambda it: it.word.lower() in ("the", "a", "an") or it.label == "PRP$")
        if not verb.word or any(it.label in ("PRP", "DT") for it in clause.words()):
            return None
        if rng.random() < 0.25:
            for leaf in clause.words():
                leaf.word = leaf.word if leaf.label in ("IN", "TO") else leaf.word[0].upper() + leaf.word[1:]
        return sentence(clause, "")

    def command(self, clause: Tree) -> Tree | None:
        predicate = clause.children[1]
        while lower := predicate.child("VP"):
            predicate = lower
        verb = predicate.children[0]
        base = self.inflect(verb, "VB") if verb.label in ("VB", "VBP", "VBZ", "VBD") else None
        # Frequent verbs would crowd out the rest.
        if not base or len(predicate.words()) < 2 or rng.random() * self.tagged["VB", base] > 200:
            return None
        verb.label, verb.word = "VB", base
        return sentence(read(f"(S-IMP (NP-SBJ (-NONE- *PRO*)) {predicate})"), ".")

    def inverted(self, clause: Tree) -> Tree | None:
        subject, predicate = clause.children
        verb, lower = predicate.children[0], predicate.child("VP")
        if lower or verb.word in BE:
            return Tree("SQ", [verb, subject, *predicate.children[1:]])
        base = self.inflect(verb, "VB") if verb.label != "MD" else None
        if not base:
            return None
        support = Tree(verb.label, word={"VBZ": "does", "VBP": "do", "VBD": "did"}[verb.label])
        verb.label, verb.word = "VB", base
        return Tree("SQ", [support, subject, predicate])

    def question(self, clause: Tree) -> Tree | None:
        asked = self.with_relative(clause) if rng.random() < 0.6 else clause
        inverted = asked and rng.random() * len(clause.words()) < 4 and self.inverted(asked) or None
        return inverted and sentence(inverted, "?")

    def opened(self, clause: Tree) -> Tree | None:
        """An adjunct goes first, with no comma after it."""
        clause.children.insert(0, read(rng.choice(self.openers)))
        return sentence(clause, ".") if clause.children[0].words() else None

    def extract(self, clause: Tree, is_fit: Callable[[Tree], object]) -> Tree | None:
        """Leaves a trace in place of a noun phrase, and returns that. The clause may first be put under another."""
        is_reported = len(clause.words()) < 7 and rng.random() < 0.3
        phrases = list(filter(is_fit, extractable(clause, is_reported or rng.random() < 0.25)))
        if is_reported:
            report = read(f"{rng.choice(self.reports)}(SBAR (-NONE- 0))))")
            report.children[1].children[1].children.append(Tree("S", clause.children))
            clause.children = report.children
        if not phrases:
            return None
        phrase = rng.choice(phrases)
        moved, phrase.children = Tree("NP", phrase.children), [Tree("-NONE-", word="*T*-99")]
        return moved

    def asking_for(self, phrase: Tree) -> Tree:
        noun, last = noun_of(phrase), phrase.words()[-1]
        words = "(WP who)" if self.people[last.word] > 0 else "(WP what)"
        if noun and rng.random() < 0.4:
            is_counted = last.label == "NNS" and rng.random() < 0.5
            words = f"{'(WHADJP (WRB how) (JJ many))' if is_counted else '(WDT which)'} {last}"
        return read(f"(WHNP-99 {words})")

    def wh_question(self, clause: Tree) -> Tree | None:
        moved = self.extract(clause, lambda _: True)
        inverted = moved and (
            self.inverted(clause) if clause.children[0].words() else Tree("SQ", clause.children)
        )
        return moved and inverted and sentence(Tree("SBARQ", [self.asking_for(moved), inverted]), "?")

    def indirect_question(self, clause: Tree) -> Tree | None:
        moved, host = self.extract(clause, lambda _: True), read(rng.choice(self.askers))
        site = next((it for it in host.nodes() if it.category == "SBAR" and it.child("WHNP")), None)
        if not (moved and site and site.words()[0].word == "what"):
            return None
        is_free = "NOM" in site.function_tags
        site.children = [read("(WHNP-99 (WP what))") if is_free else self.asking_for(moved), clause]
        return host

    def with_relative(self, clause: Tree) -> Tree | None:
        """The clause modifies one of its own nouns, in another clause that has that noun."""
        whole = str(clause)
        moved = self.extract(clause, lambda it: noun_of(it) in self.hosts)
        if not (moved and (noun := noun_of(moved))):
            return None
        host = read(rng.choice(self.hosts[noun]))
        if str(host) == whole:
            return None
        site = next(it for it in arguments(host) if noun_of(it) == noun)
        own = ["(WP who)" if self.people[noun] > 0 else "(WDT which)"] * 2
        others = ["(WP whom)"] * (self.people[noun] > 0) + ["(-NONE- 0)"] * 2
        filler = rng.choice([*own, *["(WDT that)"] * 3, *(others if clause.children[0].words() else [])])
        site.children = [Tree("NP", site.children), read(f"(SBAR (WHNP-99 {filler}) {clause})")]
        return host

    def relative(self, clause: Tree) -> Tree | None:
        host = self.with_relative(clause)
        return host and sentence(host, ".")


# For a tag, the ways from its form to a stem, and from a stem to its form.
STEMS = {
    "VBZ": [("s$", ""), ("es$", ""), ("ies$", "y"), ("^has$", "have")],
    "VBD": [("ed$", ""), ("ed$", "e"), ("ied$", "y"), (r"(.)\1ed$", r"\1")],
}
FORMS = {"VB": [("$", "")], "VBP": [("$", "")], "VBZ": [("$", "s"), ("$", "es"), ("y$", "ies")]}


def main() -> None:
    lines = sys.stdin.read().splitlines()
    recaster = Recaster(lines)
    # How many of each kind there are for a thousand sentences.
    for recast, share in [
        (recaster.headline, 25),
        (recaster.command, 20),
        (recaster.question, 20),
        (recaster.opened, 15),
        (recaster.wh_question, 25),
        (recaster.indirect_question, 5),
        (recaster.relative, 60),
    ]:
        rng.shuffle(recaster.clauses)
        trees = filter(None, (recast(read(clause)) for clause in recaster.clauses))
        for _, tree in zip(range(share * len(lines) // 1000), trees, strict=False):
            print(f"(TOP {tree})")


if __name__ == "__main__":
    main()
