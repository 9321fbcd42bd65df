"""Families of networks, each with a way to its true unreliability that uses no sampler of survnet's."""

import itertools
import math
import random
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path

import numpy as np

Link = tuple[int, int]


@dataclass
class Network:
    failures: dict[Link, float]
    steiner: dict[int, float] = field(default_factory=dict)
    """The nodes that are no terminals, with their chances of failing."""

    def nodes(self) -> list[int]:
        return sorted({end for link in self.failures for end in link})

    def write(self, folder: Path) -> list[object]:
        """Returns the arguments that name it."""
        sites, links = folder / "sites.csv", folder / "links.csv"
        rows = (f"{v},{'no' if v in self.steiner else 'yes'},{1 - self.steiner.get(v, 0)!r}\n" for v in self.nodes())
        sites.write_text("id,terminal,reliability\n" + "".join(rows))
        rows = (f"{u},{v},1,{1 - failure!r}\n" for (u, v), failure in self.failures.items())
        links.write_text("from,to,cost,reliability\n" + "".join(rows))
        return [sites, "--links", links]


def network(links: list[Link], failure: float, spread: float = 1, terminals: int = 0, nodes: float = 0) -> Network:
    """Each chance is `failure`, or for a Steiner node `nodes` times that, over a factor from 1 to `spread`."""
    draw = random.Random(1)

    def chance(most: float) -> float:
        return 1 - (1 - most / math.pow(spread, draw.random()))

    built = Network({link: chance(failure) for link in links})
    others = draw.sample(built.nodes(), len(built.nodes()) - terminals) if terminals else []
    built.steiner = {v: chance(nodes * failure) for v in others}
    return built


def cubic(count: int) -> list[Link]:
    draw = random.Random(count)
    while True:
        ends = [v for v in range(count) for _ in range(3)]
        draw.shuffle(ends)
        links = {(min(pair), max(pair)) for pair in zip(ends[::2], ends[1::2], strict=True) if pair[0] != pair[1]}
        if len(links) == 3 * count // 2:
            return sorted(links)


def torus(length: int, width: int) -> list[Link]:
    """A width of 2 gives a prism."""
    cells = list(itertools.product(range(length), range(width)))
    along = [(x * width + y, (x + 1) % length * width + y) for x, y in cells]
    across = [(x * width + y, x * width + (y + 1) % width) for x, y in cells]
    return sorted({(min(link), max(link)) for link in along + across})


def k_tree(count: int, k: int) -> list[Link]:
    draw, links, cliques = random.Random(count), complete(k), [tuple(range(k))]
    for v in range(k, count):
        clique = draw.choice(cliques)
        links += [(u, v) for u in clique]
        cliques += [(*rest, v) for rest in itertools.combinations(clique, k - 1)]
    return links


def complete(count: int) -> list[Link]:
    return list(itertools.combinations(range(count), 2))


def by_gilbert(built: Network) -> float:
    """Gilbert's recursion (1959) in exact fractions, for a complete graph whose links and Steiner nodes are alike."""
    q, down = Fraction(next(iter(built.failures.values()))), Fraction(max(built.steiner.values(), default=0))
    count, steiner = len(built.nodes()), len(built.steiner)
    terminals = count - steiner
    connected = [Fraction(0), Fraction(1)]
    for size in range(2, count + 1):
        parts = (math.comb(size - 1, own - 1) * connected[own] * q ** (own * (size - own)) for own in range(1, size))
        connected.append(1 - sum(parts, Fraction(0)))
    works = Fraction(0)
    for inside in range(steiner + 1):
        apart = down + (1 - down) * q ** (terminals + inside)
        group = math.comb(steiner, inside) * (1 - down) ** inside * connected[terminals + inside]
        works += group * apart ** (steiner - inside)
    return float(1 - works)


def by_small_groups(built: Network, largest: int = 6) -> float:
    """With all nodes terminals, and rare failures in a random graph, only small groups are ever cut off.

    Each group with the rest is a cut. The sum of their chances is corrected for two cuts that fail together.
    The relative error is about the fourth power of the failure probability, times a hundred."""
    around: dict[int, set[Link]] = {v: set() for v in built.nodes()}
    for link in built.failures:
        for end in link:
            around[end].add(link)

    def groups() -> Iterator[frozenset[int]]:
        level = {frozenset([v]) for v in around}
        for _ in range(largest):
            yield from level
            level = {own | {end} for own in level for v in own for link in around[v] for end in link if end not in own}

    def chance(links: frozenset[Link]) -> float:
        return math.prod(built.failures[link] for link in links)

    cuts = {frozenset(link for v in own for link in around[v] if not set(link) <= own) for own in groups()}
    holding: dict[Link, list[frozenset[Link]]] = {link: [] for link in built.failures}
    total = 0.0
    # Each cut counts where no earlier one fails too. An earlier one that shares a link needs few more to fail.
    for cut in sorted((cut for cut in cuts if len(cut) <= 7), key=lambda cut: (len(cut), sorted(cut))):
        rests = {other - cut for link in cut for other in holding[link]}
        least = [rest for rest in rests if len(rest) <= 3]
        alone = math.prod(1 - chance(rest) for rest in least if not any(other < rest for other in least))
        total += math.log1p(-chance(cut) * alone)
        for link in cut if len(cut) <= 5 else ():
            holding[link].append(cut)
    return -math.expm1(total)


def by_simulation(built: Network, rounds: int = 40) -> float:
    """Plain sampling of 65,536 states a round, for common failures with all nodes terminals."""
    draw, words, failed = np.random.default_rng(1), 1024, 0
    for _ in range(rounds):
        works = {}
        for link, failure in built.failures.items():
            bits = np.zeros(words, dtype=np.uint64)
            for digit in format(round(failure * 2**24), "024b")[::-1]:
                coin = draw.bit_generator.random_raw(words)
                bits = bits | coin if digit == "1" else bits & coin
            works[link] = ~bits
        reached = np.zeros((len(built.nodes()), words), dtype=np.uint64)
        reached[0], before = ~reached[0], None
        while before is None or not np.array_equal(before, reached):
            before = reached.copy()
            for (u, v), bits in works.items():
                crossing = (reached[u] ^ reached[v]) & bits
                reached[u] |= crossing
                reached[v] |= crossing
        failed += int(np.unpackbits((~np.bitwise_and.reduce(reached)).view(np.uint8)).sum())
    return failed / (rounds * words * 64)
