"""Seeded, stable frames in which every member mixes features at random."""

import numpy as np

from framecli.model.kinds import FORCES, FREEDOMS, MODEL_TYPES, SPAN_LOADS

BASIC = ("releases", "springs", "rigid_ends", "offsets", "roll", "truss", "shear")
ADVANCED = (*BASIC, "taper", "segments", "arc", "bed", "inextensible", "product")


def random_frame(seed, kind="space_frame", features=BASIC, nodes=4):
    return _Frame(np.random.default_rng(seed), MODEL_TYPES[kind], features, nodes).deck


class _Frame:
    def __init__(self, random, kind, features, count):
        self.random, self.kind, self.features = random, kind, features
        self.space = kind.coordinates == 3
        self.xyz = self._spread_points(count)
        # A chain from the fixed node keeps it stable, whatever the other members release.
        pairs = [(k, k + 1) for k in range(count - 1)] + [(k, k + 2) for k in range(count - 2)]
        self.deck = deck = {
            "type": kind.name,
            "materials": {"m": {"E": 2e8, "G": 8e7, "alpha": 1.2e-5, "unit_weight": 78}},
            "sections": {name: self._section(name < "c") for name in "abcd"},
            "nodes": {f"N{k}": point.tolist() for k, point in enumerate(self.xyz)},
            "members": {f"M{a}{b}": self._member(a, b, b - a > 1) for a, b in pairs},
            "supports": {"N0": "fixed", f"N{count - 1}": self._support()},
        }
        held = deck["supports"][f"N{count - 1}"]
        deck["load_cases"] = {
            "forces": [load for name in deck["members"] for load in self._member_loads(name)]
            + [{"node": name, **self._components(FORCES, kind.freedoms)} for name in deck["nodes"]],
            "weight": [{"self_weight": 1.3}],
            "strains": [self._strain(name) for name in deck["members"]]
            + [{"support": f"N{count - 1}", **dict.fromkeys([*held["fix"], *held["springs"]], 0.002)}],
        }
        deck["combinations"] = {"mix": {"forces": 1.5, "weight": -0.7, "strains": 2}}

    def _has(self, feature, chance=0.5):
        return feature in self.features and self.random.random() < chance

    def _spread_points(self, count):
        while True:
            xyz = self.random.uniform(-4, 4, (count, self.kind.coordinates))
            if np.sort(np.linalg.norm(xyz[:, None] - xyz, axis=2).ravel())[count] > 2.5:
                return xyz

    def _section(self, shears):
        size = self.random.uniform(0.5, 2, 6) * [0.01, 2e-4, 1e-4, 5e-5, 2e-3, 3e-3]
        names = ["A", "Iz", "Iy", "J", "Asy", "Asz"][: 6 if shears and "shear" in self.features else 4]
        section = {"material": "m", **dict(zip(names, size.tolist(), strict=False))}
        if self.space and self._has("product"):
            section["Iyz"] = 4e-5
        return section

    def _member(self, a, b, spare):
        random, kind = self.random, self.kind
        pair = list(random.choice(["ab", "ba", "cd", "dc"]))
        member = {"nodes": [f"N{a}", f"N{b}"], "section": pair[0]}
        if kind.name != "grillage" and self._has("offsets"):
            member["offsets"] = {end: random.uniform(-0.2, 0.2, kind.coordinates).tolist() for end in "ij"}
        if spare and kind.name != "grillage" and self._has("truss", 0.2):
            return {**member, "type": "truss"}
        if self.space and self._has("roll"):
            member["roll"] = random.uniform(-180, 180)
        if self._has("rigid_ends"):
            ends = {"i": random.choice([0, 0.3]), "j": random.uniform(0.1, 0.4)}
            member["rigid_ends"] = {**ends, "axial": bool(random.random() < 0.5)}
        self._connect(member, spare)
        if self._has("taper", 0.3):
            member.update(section=pair, power=int(random.integers(1, 4)))
        elif self._has("segments", 0.3):
            del member["section"]
            member["segments"] = [{"length": 0.8, "section": pair}, {"section": pair[0]}]
        if self._has("arc", 0.35):
            bulge = random.uniform(0.4, 1, kind.coordinates) * random.choice([-1, 1], kind.coordinates)
            member["through"] = ((self.xyz[a] + self.xyz[b]) / 2 + bulge).tolist()
        if self._has("bed", 0.35):
            axes = [c for c in kind.local if c < 3 and (c == 1 or random.random() < 0.5)]
            member["foundation"] = {f"k{'xyz'[c]}": 10 ** random.uniform(2, 4.5) for c in axes}
        if not spare and kind.name != "grillage" and self._has("inextensible", 0.3):
            member["axial"] = False
        return member

    def _connect(self, member, spare):
        random, places = self.random, []
        if spare and self._has("releases", 0.8):
            for component in self.kind.local:
                ends = ["", "", "i", "j"]
                # Both moments of a plane may go only while both its shears stay.
                if component > 3 and not any(name == FREEDOMS[6 - component] for _, name in places):
                    ends.append("ij")
                places += [(end, FREEDOMS[component]) for end in random.choice(ends)]
            member["releases"] = {end: [name for at, name in places if at == end] for end in "ij"}
        if self._has("springs"):
            member["springs"] = {
                end: {
                    FREEDOMS[c]: 10 ** random.uniform(3.5, 5.5)
                    for c in self.kind.local
                    if (end, FREEDOMS[c]) not in places and random.random() < 0.4
                }
                for end in "ij"
            }

    def _support(self):
        first, second = (FREEDOMS[c] for c in self.random.permutation(self.kind.freedoms)[:2])
        turn = {"angle": self.random.uniform(-90, 90)}
        if self.space:
            turn = {"axes": {axis: self.random.normal(size=3).tolist() for axis in "xy"}}
        return {"fix": [first], "springs": {second: 5000.0}, **turn}

    def _components(self, names, kept, pairs=False):
        return {names[c]: self.random.uniform(-10, 10, 2 if pairs else ()).tolist() for c in kept}

    def _member_loads(self, name):
        for axes in ("global", "local", "projected"):
            kept = self.kind.local if axes == "local" else self.kind.freedoms
            if self.deck["members"][name].get("type") == "truss":
                kept = [c for c in kept if c < 3]
            start, end = np.sort(self.random.choice(21, 2, replace=False)) * 5
            spread = self._components(SPAN_LOADS, kept, pairs=True)
            yield {"member": name, "axes": axes, "from": f"{start}%", "to": f"{end}%", **spread}
            if axes != "projected":
                at = self.random.choice([0, 100, 5, 37, 61, 80])
                yield {"member": name, "axes": axes, "at": f"{at}%", **self._components(FORCES, kept)}

    def _strain(self, name):
        heat = ["gradient_y"] + ["gradient_z"] * self.space + ["temperature"] * (0 in self.kind.local)
        load = {key: self.random.uniform(-30, 30, 2).tolist() for key in heat}
        return {"member": name, **load, **({"elongation": 0.001} if 0 in self.kind.local else {})}
