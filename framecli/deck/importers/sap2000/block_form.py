"""The block form of versions 6 and 7, rewritten as the tables of later versions."""

from collections.abc import Callable

from framecli.deck.importers.sap2000.blocks import items, read_blocks
from framecli.deck.importers.sap2000.records import (
    FRAME_FORCES,
    GLOBAL_FREEDOMS,
    JOINT_FORCES,
    LOCAL_FREEDOMS,
    SapRow,
    SapTables,
)
from framecli.deck.wording import quoted

_RELEASES = dict(zip(LOCAL_FREEDOMS, FRAME_FORCES, strict=True))
_SHAPES = {
    "r": "Rectangular",
    "p": "Pipe",
    "b": "Box/Tube",
    "i": "I/Wide Flange",
    "c": "Channel",
    "t": "Tee",
    "l": "Angle",
}
_DIMENSIONS = ("t3", "t2", "tf", "tw", "t2b", "tfb")
_HARMLESS = {"SHELL SECTION", "NLPROP", "OUTPUT", "FUNCTION", "GROUP", "PATTERN"}
_HARMLESS |= {"LANE", "VEHICLE", "VEHICLE CLASS"}
_CASES = ("SPEC", "HISTORY", "MOVING LOAD")  # which are listed as skipped


def read(text: str, file: str) -> SapTables:
    converter = _BlockConverter(file)
    for name, rows in read_blocks(text, file):
        converter.convert(name, rows)
    return converter.tables


class _BlockConverter:
    """A reader for each block, which rewrites its rows as rows of `tables`."""

    def __init__(self, file: str) -> None:
        self.tables = SapTables(file)
        self.head = SapRow(file, 0, {})  # the row with the NAME that the rows below belong to
        self.kind = ""  # of the loads below

    def convert(self, name: str, rows: list[SapRow]) -> None:
        readers: dict[str, Callable[[SapRow], None]] = {
            **{"SYSTEM": self.system, "JOINT": self.joint, "JOINTS": self.joint, "LOCAL": self.local},
            **{"RESTRAINT": self.restraint, "SPRING": self.spring, "MASS": self.mass},
            **{"CONSTRAINT": self.constraint, "MATERIAL": self.material, "FRAME SECTION": self.section},
            **{"FRAME": self.frame, "LOAD": self.load, "MODE": self.mode, "COMBO": self.combination},
        }
        for row in rows:
            if "NAME" in row:
                self.head = row
            if name in readers:
                readers[name](row)
            elif name in _CASES and "NAME" in row:
                kind = f"{name} block"
                self.put("LOAD CASE DEFINITIONS", row, Case=row.text("NAME"), Type=kind)
            elif name not in (*_HARMLESS, *_CASES):
                self.put(name, row)  # which nothing reads, so it is reported

    def put(self, table: str, row: SapRow, **fields: str) -> None:
        lowered = {key.lower(): value for key, value in fields.items()}
        self.tables.rows.setdefault(table, []).append(SapRow(row.file, row.line, lowered))

    def take(self, row: SapRow, keys: str, **renamed: str) -> dict[str, str]:
        """The renamed fields that the row has. Any that is neither those nor in `keys` is reported."""
        known = {key.lower() for key in (*keys.split(), *renamed.values())}
        for key in sorted(row.fields.keys() - known):
            self.put(f"FIELD {key.upper()}", row)
        for key in (key for key in renamed.values() if "," in row.text(key, "")):
            raise row.error(f"{key}: expected one number, but found the list {quoted(row.text(key))}")
        return {new: row.text(old) for new, old in renamed.items() if old in row}

    def flags(self, row: SapRow, names: tuple[str, ...], key: str = "DOF") -> dict[str, str]:
        chosen = [item.upper() for item in items(row, key)]
        for item in (item for item in chosen if item not in (*names, "ALL")):
            raise row.error(f"{key}: {quoted(item)} is not one of {', '.join(names)}")
        return {name: "Yes" if name in chosen or "ALL" in chosen else "No" for name in names}

    def target(self, row: SapRow) -> str:
        if "," in row.text("ADD"):
            raise row.error(
                "ADD with a range is not supported; save the model from SAP2000, which lists each"
            )
        return row.text("ADD")

    def system(self, row: SapRow) -> None:
        if row.word("UP", "+z") not in ("z", "+z"):
            raise row.error("UP: only models with Z upward are supported")
        if "DOF" in row:
            self.put("ACTIVE DEGREES OF FREEDOM", row, **self.flags(row, GLOBAL_FREEDOMS))
        if "FORCE" in row:
            self.put("PROGRAM CONTROL", row, CurrUnits=f"{row.text('FORCE')}, {row.text('LENGTH')}")

    def joint(self, row: SapRow) -> None:
        """Converts a joint. A coordinate that is left out repeats the one above."""
        above = self.tables.rows.get("JOINT COORDINATES", [])
        point = {key: above[-1].text(key) if above else "0" for key in ("XorR", "Y", "Z")}
        point |= self.take(row, "id", XorR="X", Y="Y", Z="Z")
        self.put("JOINT COORDINATES", row, Joint=row.text("id"), **point)

    def local(self, row: SapRow) -> None:
        angles = dict(zip(("AngleA", "AngleB", "AngleC"), items(row, "ANG"), strict=False))
        self.take(row, "ADD ANG")
        self.put("JOINT LOCAL AXES ASSIGNMENTS 1 - TYPICAL", row, Joint=self.target(row), **angles)

    def restraint(self, row: SapRow) -> None:
        self.take(row, "ADD DOF")
        self.put(
            "JOINT RESTRAINT ASSIGNMENTS", row, Joint=self.target(row), **self.flags(row, LOCAL_FREEDOMS)
        )

    def spring(self, row: SapRow) -> None:
        springs = self.take(row, "ADD", **dict(zip(LOCAL_FREEDOMS, LOCAL_FREEDOMS, strict=True)))
        self.put("JOINT SPRING ASSIGNMENTS 1 - UNCOUPLED", row, Joint=self.target(row), **springs)

    def mass(self, row: SapRow) -> None:
        names = dict(zip(("Mass1", "Mass2", "Mass3", "MMI1", "MMI2", "MMI3"), LOCAL_FREEDOMS, strict=True))
        self.put(
            "JOINT ADDED MASS ASSIGNMENTS", row, Joint=self.target(row), **self.take(row, "ADD", **names)
        )

    def constraint(self, row: SapRow) -> None:
        if "NAME" not in row:
            self.put(
                "JOINT CONSTRAINT ASSIGNMENTS", row, Joint=self.target(row), Constraint=self.head.text("NAME")
            )
            return
        if row.text("CSYS", "0") != "0":
            raise row.error("CSYS: constraints in other coordinate systems are not supported")
        kind = {"DIAPH": "DIAPHRAGM"}.get(row.text("TYPE").upper(), row.text("TYPE").upper())
        names = LOCAL_FREEDOMS if kind == "LOCAL" else GLOBAL_FREEDOMS
        tied = self.flags(row, names) if "DOF" in row else dict.fromkeys(names, "Yes")
        axis = row.text("AXIS", "0").replace("0", "Auto")
        self.put(f"CONSTRAINT DEFINITIONS - {kind}", row, Name=row.text("NAME"), Axis=axis, **tied)

    def material(self, row: SapRow) -> None:
        if "E" not in row:
            return
        whole = SapRow(row.file, row.line, self.head.fields | row.fields)
        fields = self.take(
            whole, "NAME IDES T TYPE FY", E1="E", U12="U", A1="A", UnitWeight="W", UnitMass="M"
        )
        table = "MATERIAL PROPERTIES 02 - BASIC MECHANICAL PROPERTIES"
        self.put(table, row, Material=self.head.text("NAME"), **fields)

    def section(self, row: SapRow) -> None:
        if row.word("TYPE", "prism") != "prism" or "NAME" not in row:
            raise row.error(
                "non-prismatic sections are not read from the block form; export the model as tables"
            )
        fields = self.take(
            row, "TYPE SH T I AS S Z R", SectionName="NAME", Material="MAT", Area="A", TorsConst="J"
        )
        shape, sizes = _SHAPES.get(row.word("SH", ""), "General"), items(row, "T")
        if shape == "Pipe":
            shape = "Pipe" if sizes[1:] and sizes[1].strip("0.") else "Circle"
        fields |= dict(zip(("t3", "tw") if shape == "Pipe" else _DIMENSIONS, sizes, strict=False))
        fields |= dict(zip(("I33", "I22"), items(row, "I"), strict=False))
        fields |= dict(zip(("AS2", "AS3"), items(row, "AS"), strict=False))
        self.put("FRAME SECTION PROPERTIES 01 - GENERAL", row, Shape=shape, **fields)

    def frame(self, row: SapRow) -> None:
        name, ends = row.text("id"), items(row, "J")
        if len(ends) != 2:
            raise row.error("a frame needs its two joints, as in J=1,2")
        fields = self.take(
            row,
            "id J NSEG IREL JREL",
            AnalSect="SEC",
            Angle="ANG",
            LengthI="IOFF",
            LengthJ="JOFF",
            RigidFactor="RIGID",
        )
        self.put("CONNECTIVITY - FRAME", row, Frame=name, JointI=ends[0], JointJ=ends[1])
        for table in (
            "SECTION ASSIGNMENTS",
            "LOCAL AXES ASSIGNMENTS 1 - TYPICAL",
            "OFFSET ALONG LENGTH ASSIGNMENTS",
        ):
            self.put(f"FRAME {table}", row, Frame=name, **fields)
        released = {
            _RELEASES[key] + end: flag
            for end in "IJ"
            for key, flag in self.flags(row, LOCAL_FREEDOMS, f"{end}REL").items()
        }
        self.put("FRAME RELEASE ASSIGNMENTS 1 - GENERAL", row, Frame=name, **released)

    def load(self, row: SapRow) -> None:
        name = self.head.text("NAME")
        if row.text("CSYS", "0") != "0":
            raise row.error("CSYS: loads in other coordinate systems are not supported")
        if "NAME" in row:
            self.put(
                "LOAD PATTERN DEFINITIONS", row, LoadPat=name, **self.take(row, "NAME CSYS", SelfWtMult="SW")
            )
            self.put("LOAD CASE DEFINITIONS", row, Case=name, Type="LinStatic")
            self.put("CASE - STATIC 1 - LOAD ASSIGNMENTS", row, Case=name, LoadName=name)
        elif "TYPE" in row:
            self.kind = (
                row.word("TYPE") if row.word("ELEM", "frame") == "frame" else f"{row.word('ELEM')} load"
            )
        elif self.kind in ("force", "restraint displacement", "spring displacement"):
            self._joint_load(row, name)
        elif self.kind in ("distributed span", "concentrated span"):
            self._span_load(row, name)
        elif self.kind == "gravity":
            factors = self.take(row, "ADD", MultiplierX="UX", MultiplierY="UY", MultiplierZ="UZ")
            self.put("FRAME LOADS - GRAVITY", row, Frame=self.target(row), LoadPat=name, **factors)
        elif self.kind == "temperature":
            kinds = {"Temp": "Temperature", "TempGrad2": "Gradient2", "TempGrad3": "Gradient3"}
            for key, size in self.take(row, "ADD", Temp="T", TempGrad2="T2", TempGrad3="T3").items():
                load = {"LoadPat": name, "Type": kinds[key], key: size}
                self.put("FRAME LOADS - TEMPERATURE", row, Frame=self.target(row), **load)
        else:
            self.put(f"LOAD TYPE={self.kind.upper()}", row)

    def _joint_load(self, row: SapRow, name: str) -> None:
        table, names = (
            ("FORCE", JOINT_FORCES) if self.kind == "force" else ("GROUND DISPLACEMENT", LOCAL_FREEDOMS)
        )
        for system, keys in (("GLOBAL", GLOBAL_FREEDOMS), ("Local", LOCAL_FREEDOMS)):
            sizes = self.take(
                row,
                " ".join(("ADD", *GLOBAL_FREEDOMS, *LOCAL_FREEDOMS)),
                **dict(zip(names, keys, strict=True)),
            )
            self.put(
                f"JOINT LOADS - {table}", row, Joint=self.target(row), LoadPat=name, CoordSys=system, **sizes
            )

    def _span_load(self, row: SapRow, name: str) -> None:
        keys = (*GLOBAL_FREEDOMS, *LOCAL_FREEDOMS, *(f"{key}P" for key in GLOBAL_FREEDOMS))
        self.take(row, " ".join(("ADD", "RD", "D", *keys)))
        measure, places = ("Abs", items(row, "D")) if "D" in row else ("Rel", items(row, "RD") or ["0", "1"])
        count, wanted = (1, "one position") if self.kind == "concentrated span" else (2, "two positions")
        if len(places) != count:
            raise row.error(f"a {self.kind} load needs {wanted}, in RD or D")
        for key in filter(row.__contains__, keys):
            sizes, kind = items(row, key), "Moment" if key[0] == "R" else "Force"
            if len(sizes) > count:
                raise row.error(f"{key}: there are {len(sizes)} values for {wanted}")
            load = {
                "Frame": self.target(row),
                "LoadPat": name,
                "Type": kind,
                "Dir": key[1] + (" Proj" if len(key) > 2 else ""),
            }
            if self.kind == "concentrated span":
                self.put("FRAME LOADS - POINT", row, **load, **{f"{measure}Dist": places[0], kind: sizes[0]})
                continue
            for end, k in (("A", 0), ("B", -1)):
                load |= {f"{measure}Dist{end}": places[k], f"{kind[0]}OverL{end}": sizes[k]}
            self.put("FRAME LOADS - DISTRIBUTED", row, **load)

    def mode(self, row: SapRow) -> None:
        if "TYPE" in row:
            self.put("LOAD CASE DEFINITIONS", row, Case="MODAL", Type="LinModal")
            fields = self.take(
                row, "TOL", ModeType="TYPE", MaxNumModes="N", EigenShift="SHIFT", EigenCutoff="CUT"
            )
            self.put("CASE - MODAL 1 - GENERAL", row, Case="MODAL", **fields)

    def combination(self, row: SapRow) -> None:
        kinds = {"add": "Linear Add", "enve": "Envelope", "abs": "Abs Add", "srss": "SRSS"}
        for key in filter(row.__contains__, ("LOAD", "COMB", "SPEC", "HIST", "MOVE", "MODE")):
            fields = {
                "ComboName": self.head.text("NAME"),
                "ComboType": self.head.choice("TYPE", kinds, "add"),
            }
            case = "MODAL" if key == "MODE" else row.text(key)
            self.put("COMBINATION DEFINITIONS", row, **fields, CaseName=case, ScaleFactor=row.text("SF", "1"))
