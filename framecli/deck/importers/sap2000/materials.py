"""Materials. Weight and mass modifiers become materials of their own."""

from dataclasses import dataclass

from framecli.deck.importers.draft import free_name
from framecli.deck.importers.sap2000.records import SapRow
from framecli.deck.importers.sap2000.source import SapSource

_G_MISMATCH = 0.005  # relative: more than the rounding of a typed modulus


@dataclass(frozen=True)
class SapMaterial:
    """The basic mechanical properties of a material."""

    name: str
    line: int
    E: float
    G: float
    nu: float
    alpha: float
    unit_weight: float
    density: float


class SapMaterials:
    """The file's materials, each written when a section first uses it."""

    def __init__(self, source: SapSource, mass_counts: bool) -> None:
        self._draft, self._mass_counts = source.draft, mass_counts
        self.have_mass = False  # of those written so far
        self._general = source.tables.grouped("MATERIAL PROPERTIES 01 - GENERAL", "Material")
        basic = source.tables.grouped("MATERIAL PROPERTIES 02 - BASIC MECHANICAL PROPERTIES", "Material")
        self._rows = self._general | basic  # early versions have one table
        self._written: dict[tuple[str, float, float], str] = {}

    def named(self, row: SapRow, key: str) -> SapMaterial:
        first, *others = row.find(key, self._rows, "material")
        name = row.text(key)
        if others:
            self._draft.unsupported("the change of materials with temperature", first.line, name)
        modulus = first.number("E" if "E" in first else "E1")
        nu = first.number("U12", first.number("U", 0.0))
        if nu <= -1:
            raise first.error(f"Poisson's ratio must be above -1, but is {nu:g}")
        shear = self._shear_modulus(name, first, modulus / (2 * (1 + nu)))
        alpha = first.number("A1", first.number("A", 0.0))
        weight, mass = first.size("UnitWeight", 0.0), first.size("UnitMass", 0.0)
        return SapMaterial(name, first.line, modulus, shear, nu, alpha, weight, mass)

    def _shear_modulus(self, name: str, row: SapRow, isotropic: float) -> float:
        """G12, which SAP2000 only reports for an isotropic material: it follows from E1 and U12."""
        stated = row.number("G12", isotropic)
        if not (self.is_isotropic(name) and ("U12" in row or "U" in row)):
            return stated
        if abs(stated - isotropic) > _G_MISMATCH * isotropic:
            message = "G12 contradicts E1 and U12, from which it is computed instead, in isotropic materials"
            self._draft.warn(message, row.line, name)
        return isotropic

    def is_isotropic(self, name: str) -> bool:
        rows = self._general.get(name, ())
        return all(row.word("SymType", "isotropic") == "isotropic" for row in rows)

    def write(self, material: SapMaterial, weight: float = 1.0, mass: float = 1.0) -> str:
        """The name in the deck of the material with these modifiers."""
        key = material.name, weight, mass
        if key not in self._written:
            name = material.name
            if (weight, mass) != (1, 1):
                name = free_name(f"{name} modified", self._rows, self._draft.names("materials"))
            entry = {"E": material.E, "G": material.G, "nu": material.nu, "alpha": material.alpha}
            entry["unit_weight"] = material.unit_weight * weight
            entry["density"] = material.density * mass * self._mass_counts
            self.have_mass |= entry["density"] > 0
            self._draft.add("materials", name, entry, material.line)
            self._written[key] = name
        return self._written[key]


def materials_damp(source: SapSource, *fields: str) -> bool:
    """Whether a material in use has damping of its own, in any of these fields."""
    rows = source.tables["MATERIAL PROPERTIES 06 - DAMPING PARAMETERS"]
    used = source.draft.names("materials")
    return any(row.numbers(fields).any() for row in rows if row.text("Material") in used)
