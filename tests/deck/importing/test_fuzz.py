"""Whatever is done to a file, it gives a model or a located error."""

import random
import re

import pytest

from framecli.builder import build
from framecli.deck.reader import read_text
from framecli.errors import DeckError
from tests.deck.importing.samples import SAMPLES

ODD = [
    "0",
    "-1",
    "1",
    "2",
    "1e50",
    "-1e50",
    "1e-300",
    "nan",
    "1e400",
    "0.5",
    "",
    '"',
    "=",
    " _",
    "Yes",
    "None",
    "1,2",
]


def mutated(text, seed):
    rng = random.Random(seed)
    for _ in range(rng.choice([1, 1, 2, 4])):
        lines, words = text.split("\n"), list(re.finditer(r'[^\s=,"]+', text))
        values = [word for word in words if text[word.start() - 1] in "=,"] or words
        line, word = rng.randrange(len(lines)), rng.choice(rng.choice([words, values, values]))
        action = rng.random()
        if action < 0.1:
            text = "\n".join(lines[:line] + lines[line + 1 :])
        elif action < 0.2:
            text = "\n".join([*lines[:line], rng.choice(lines), *lines[line:]])
        else:
            new = rng.choice(ODD) if action < 0.7 else rng.choice(values)[0]
            text = text[: word.start()] + new + text[word.end() :]
    return text


def unlocated(text, name):
    try:
        build(read_text(text, name))
    except DeckError as error:
        return [each for each in error.problems if each.location is None or each.location.file != name]
    return []


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", SAMPLES)
def test_a_damaged_file(name):
    for seed in range(60):
        assert unlocated(mutated(SAMPLES[name], seed), name) == [], seed
