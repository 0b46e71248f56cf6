"""Write ring.msh, the ring and its two cylinders. Edit the sizes, in mm, and run it again."""

import math
from itertools import product
from pathlib import Path

DIAMETER, THICKNESS, WIDTH = 8.0, 0.16, 0.12
HEIGHT, CROWN_RADIUS, STRUTS = 2.6, 0.16, 12
# Elements in half a crown, along a strut, and across it.
IN_CROWN, ALONG, ACROSS = 3, 10, 3
CYLINDERS, FACETS = {"CRIMPER": 8.0, "VESSEL": 7.0}, 24

MID_RADIUS = (DIAMETER - THICKNESS) / 2
PITCH = 2 * math.pi * MID_RADIUS / STRUTS
STATIONS = 2 * IN_CROWN + ALONG


def centre_line(station: int) -> tuple[float, float, float]:
    """Arc length round the ring, height and slope, from the lower crown's apex to the upper's."""
    if station > STATIONS / 2:
        arc, height, slope = centre_line(STATIONS - station)
        return PITCH - arc, HEIGHT - height, slope
    # The strut is the tangent that the two crowns have in common.
    rise = HEIGHT - 2 * CROWN_RADIUS
    length = math.sqrt(PITCH**2 + rise**2 - 4 * CROWN_RADIUS**2)
    slope = math.atan2(rise, PITCH) + math.atan2(2 * CROWN_RADIUS, length)
    slope *= min(station / IN_CROWN, 1)
    # Elements are shortest at the ends of a strut, where it bends most.
    share = max(station - IN_CROWN, 0) / ALONG
    straight = length * (share - 0.5 * math.sin(2 * math.pi * share) / (2 * math.pi))
    return (
        CROWN_RADIUS * math.sin(slope) + straight * math.cos(slope),
        CROWN_RADIUS * (1 - math.cos(slope)) + straight * math.sin(slope),
        slope,
    )


def ring_point(station: int, across: int, outer: int) -> tuple[float, float, float]:
    """Radius, angle and height. Every second strut is the mirror image of the one before."""
    strut, own = divmod(station, STATIONS)
    arc, height, slope = centre_line(STATIONS - own if strut % 2 else own)
    offset = WIDTH * (across / ACROSS - 0.5)
    arc -= offset * math.sin(slope)
    angle = (strut * PITCH + (PITCH - arc if strut % 2 else arc)) / MID_RADIUS
    return MID_RADIUS + THICKNESS * (outer - 0.5), angle, height + offset * math.cos(slope)


def ring_node(station: int, across: int, outer: int) -> int:
    return 1 + outer + 2 * (across + (ACROSS + 1) * (station % (STRUTS * STATIONS)))


def node_line(node: int, radius: float, angle: float, height: float) -> str:
    return f"{node}, {radius * math.cos(angle):.7f}, {radius * math.sin(angle):.7f}, {height:.7f}"


def ring() -> list[str]:
    lines = ["*NODE, NSET=RING"]
    for place in product(range(STRUTS * STATIONS), range(ACROSS + 1), range(2)):
        lines.append(node_line(ring_node(*place), *ring_point(*place)))
    lines.append("*ELEMENT, TYPE=C3D8I, ELSET=RING")
    for element, (i, j) in enumerate(product(range(STRUTS * STATIONS), range(ACROSS)), 1):
        corners = [(i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1)]
        nodes = [ring_node(*corner, outer) for outer in range(2) for corner in corners]
        lines.append(", ".join(map(str, [element, *nodes])))
    lines += ["** The middle of each crown.", "*NSET, NSET=APICES, GENERATE"]
    for apex in range(0, STRUTS * STATIONS, STATIONS):
        lines.append(f"{ring_node(apex, 0, 0)}, {ring_node(apex, ACROSS, 1)}")
    lines += ["** One node of each lower crown.", "*NSET, NSET=FOOT, GENERATE"]
    lines.append(
        f"1, {ring_node((STRUTS - 2) * STATIONS, 0, 0)}, {ring_node(2 * STATIONS, 0, 0) - 1}"
    )
    return lines


def cylinder(name: str, diameter: float, first: int) -> list[str]:
    """Its facets face outwards, so SNEG is the inside."""
    lines = [f"*NODE, NSET={name}"]
    for i, upper in product(range(FACETS), range(2)):
        angle, height = 2 * math.pi * i / FACETS, HEIGHT * (3 * upper - 1)
        lines.append(node_line(first + 2 * i + upper, diameter / 2, angle, height))
    lines.append(f"*ELEMENT, TYPE=SFM3D4R, ELSET={name}")
    for i in range(FACETS):
        own, beside = first + 2 * i, first + 2 * ((i + 1) % FACETS)
        lines.append(f"{first + i}, {own}, {beside}, {beside + 1}, {own + 1}")
    return lines


if __name__ == "__main__":
    deck = ["** Written by mesh.py.", *ring()]
    for number, (tool, size) in enumerate(CYLINDERS.items(), 1):
        deck += cylinder(tool, size, 1_000_000 * number + 1)
    Path(__file__).with_name("ring.msh").write_text("\n".join(deck) + "\n")
