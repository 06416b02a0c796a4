"""Writes an envelope as a STEP file: one exact solid of AP214, in the text form of ISO 10303-21."""

import re
from textwrap import wrap
from typing import NamedTuple

from airsel.cad.envelope import WARNING, Envelope

MEDIA_TYPE = "model/step"

_LONGEST_TEXT = 256  # characters in one string of the header
# The quote and the backslash could be doubled instead, but some readers end a string at a doubled quote and a comma.
_ESCAPED = re.compile(r"['\\\x7f-\ud7ff\ue000-\uffff]+|[\U00010000-\U0010ffff]+")
_NOT_TEXT = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]")


class _Rim(NamedTuple):
    """A circular edge, and the point at which it starts and ends."""

    edge: str
    vertex: str
    point: str


class _Data:
    """The numbered entities of a file."""

    def __init__(self) -> None:
        self.lines: list[str] = []

    def add(self, entity: str) -> str:
        """Add an entity, and return the reference to it."""
        reference = f"#{len(self.lines) + 1}"
        self.lines.append(f"{reference}={entity};")
        return reference

    def point(self, x: float, z: float) -> str:
        return self.add(f"CARTESIAN_POINT('',({x:.6f},0.,{z:.6f}))")

    def up(self) -> str:
        return self.add("DIRECTION('',(0.,0.,1.))")

    def axes(self, z: float) -> str:
        """Add a frame on the Z axis."""
        across = self.add("DIRECTION('',(1.,0.,0.))")
        return self.add(f"AXIS2_PLACEMENT_3D('',{self.point(0, z)},{self.up()},{across})")

    def bound(self, *edges: tuple[str, bool], outer: bool = True) -> str:
        """Add a face's boundary. An edge that is paired with False runs backwards."""
        oriented = [self.add(f"ORIENTED_EDGE('',*,*,{edge},{_flag(forwards)})") for edge, forwards in edges]
        loop = self.add(f"EDGE_LOOP('',({','.join(oriented)}))")
        return self.add(f"{'FACE_OUTER_BOUND' if outer else 'FACE_BOUND'}('',{loop},.T.)")

    def face(self, surface: str, bounds: list[str], *, outwards: bool) -> str:
        """Add a face. `outwards` says whether the normal of its surface points out of the solid."""
        return self.add(f"ADVANCED_FACE('',({','.join(bounds)}),{self.add(surface)},{_flag(outwards)})")


def step_file(envelope: Envelope) -> bytes:
    """Return an envelope as a STEP file. The file has no date, so one envelope always gives the same bytes."""
    title = f"{envelope.unit} {envelope.arrangement} envelope - {WARNING}"
    about = [f"{WARNING}. This is only the space that the unit takes.", envelope.size, *envelope.notes]
    described = [line for text in (*about, *envelope.origin) for line in wrap(text, _LONGEST_TEXT)]
    data = _Data()
    _product(data, _string(title), _string(" ".join(about)), _solid(data, envelope, _string(title)))
    lines = [
        "ISO-10303-21;",
        "HEADER;",
        "FILE_DESCRIPTION((" + ",\n  ".join(map(_string, described)) + "),'2;1');",
        f"FILE_NAME({_string(envelope.file_name)},'',(''),(''),'Airsel','Airsel','');",
        "FILE_SCHEMA(('AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }'));",
        "ENDSEC;",
        "DATA;",
        *data.lines,
        "ENDSEC;",
        "END-ISO-10303-21;\n",
    ]
    return "\n".join(lines).encode("ascii")


def _solid(data: _Data, envelope: Envelope, name: str) -> str:
    """Add the cylinder, with its bore if it has one, and return the reference to the solid.

    Edges are oriented so that, seen from outside the solid, each face lies to the left of its boundary.
    """
    faces: list[str] = []
    bottom: list[str] = []
    top: list[str] = []
    for diameter, outer in ((envelope.diameter_mm, True), (envelope.bore_mm, False)):
        if not diameter:
            continue
        radius = diameter / 2
        low, high = _rim(data, radius, 0), _rim(data, radius, envelope.length_mm)
        along = data.add(f"VECTOR('',{data.up()},1.)")
        line = data.add(f"LINE('',{low.point},{along})")
        seam = data.add(f"EDGE_CURVE('',{low.vertex},{high.vertex},{line},.T.)")
        wall = data.bound((low.edge, outer), (seam, True), (high.edge, not outer), (seam, False))
        faces.append(data.face(f"CYLINDRICAL_SURFACE('',{data.axes(0)},{radius:.6f})", [wall], outwards=outer))
        bottom.append(data.bound((low.edge, not outer), outer=outer))
        top.append(data.bound((high.edge, outer), outer=outer))
    faces.append(data.face(f"PLANE('',{data.axes(0)})", bottom, outwards=False))
    faces.append(data.face(f"PLANE('',{data.axes(envelope.length_mm)})", top, outwards=True))
    shell = data.add(f"CLOSED_SHELL('',({','.join(faces)}))")
    return data.add(f"MANIFOLD_SOLID_BREP({name},{shell})")


def _rim(data: _Data, radius: float, z: float) -> _Rim:
    point = data.point(radius, z)
    vertex = data.add(f"VERTEX_POINT('',{point})")
    circle = data.add(f"CIRCLE('',{data.axes(z)},{radius:.6f})")
    return _Rim(data.add(f"EDGE_CURVE('',{vertex},{vertex},{circle},.T.)"), vertex, point)


def _product(data: _Data, name: str, description: str, solid: str) -> None:
    """Make the solid the shape of a named part, in millimetres."""
    millimetre = data.add("(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))")
    radian = data.add("(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))")
    steradian = data.add("(NAMED_UNIT(*)SI_UNIT($,.STERADIAN.)SOLID_ANGLE_UNIT())")
    accuracy = data.add(
        f"UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE(1.E-06),{millimetre},'distance_accuracy_value','')"
    )
    space = data.add(
        f"(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT(({accuracy}))"
        f"GLOBAL_UNIT_ASSIGNED_CONTEXT(({millimetre},{radian},{steradian}))REPRESENTATION_CONTEXT('',''))"
    )
    shape = data.add(f"ADVANCED_BREP_SHAPE_REPRESENTATION({name},({data.axes(0)},{solid}),{space})")
    application = data.add("APPLICATION_CONTEXT('core data for automotive mechanical design processes')")
    data.add(f"APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000,{application})")
    discipline = data.add(f"PRODUCT_CONTEXT('',{application},'mechanical')")
    product = data.add(f"PRODUCT({name},{name},{description},({discipline}))")
    data.add(f"PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,({product}))")
    version = data.add(f"PRODUCT_DEFINITION_FORMATION('','',{product})")
    stage = data.add(f"PRODUCT_DEFINITION_CONTEXT('part definition',{application},'design')")
    definition = data.add(f"PRODUCT_DEFINITION('design','',{version},{stage})")
    defined_shape = data.add(f"PRODUCT_DEFINITION_SHAPE('','',{definition})")
    data.add(f"SHAPE_DEFINITION_REPRESENTATION({defined_shape},{shape})")


def _flag(value: bool) -> str:
    return ".T." if value else ".F."


def _string(text: str) -> str:
    r"""Return any text as one STEP string, in ASCII.

    >>> print(_string("Łódź\nO'Neil"))
    '\X2\014100F3\X0\d\X2\017A\X0\ O\X2\0027\X0\Neil'
    """
    return "'" + _ESCAPED.sub(_in_hex, _NOT_TEXT.sub(" ", text)) + "'"


def _in_hex(run: re.Match[str]) -> str:
    width, encoding = (4, "utf-32-be") if ord(run[0][0]) > 0xFFFF else (2, "utf-16-be")
    return f"\\X{width}\\{run[0].encode(encoding).hex().upper()}\\X0\\"
