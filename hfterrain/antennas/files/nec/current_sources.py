"""Current sources, as EZNEC and 4nec2 write them for NEC-2, which has none.

They put a voltage source on a wire far from the antenna, and join it to the feed point by a network with Y12 = j and
nothing else. That forces a current, but the source then sees the reciprocal of the antenna's impedance.
"""

from collections import Counter
from dataclasses import replace

from hfterrain.antennas.mom.model import Feed, Network, Place, WireModel


def with_current_sources(model: WireModel) -> WireModel:
    """The same antenna, with each such source and network made a current source, and their far wires removed."""
    inverters = [network for network in model.networks if _is_inverter(network)]
    if not inverters:
        return model
    ends = Counter(end for wire in model.wires for end in (wire.start_m, wire.end_m))
    lone = {index for index, wire in enumerate(model.wires) if ends[wire.start_m] == ends[wire.end_m] == 1}
    uses = Counter(model.places)
    by_end = {end: network for network in inverters for end in (network.start, network.end)}
    fed = {feed.place for feed in model.feeds}

    feeds: dict[Place, Feed] = {}
    replaced: list[Network] = []
    for feed in model.feeds:
        network = by_end.get(feed.place)
        if network and feed.kind == "voltage" and feed.place.wire in lone and uses[feed.place] == 2:
            target = network.end if network.start == feed.place else network.start
            if target not in fed:
                earlier_a = feeds[target].value if target in feeds else 0
                feeds[target] = Feed(target, earlier_a - network.y12_s * feed.value, "current")
                replaced.append(network)
                continue
        if feed.place in feeds:
            return model  # two sources at one place, which the solver refuses by name
        feeds[feed.place] = feed
    direct = replace(
        model, feeds=tuple(feeds.values()), networks=tuple(each for each in model.networks if each not in replaced)
    )
    return _without_wires(direct, {place.wire for place in model.places} - {place.wire for place in direct.places})


def _is_inverter(network: Network) -> bool:
    """A quarter wave of real line has the same form, but an impedance far from 1 Ω."""
    return not network.y11_s and not network.y22_s and not network.y12_s.real and abs(abs(network.y12_s) - 1) < 1e-6


def _without_wires(model: WireModel, unused: set[int]) -> WireModel:
    kept = [index for index in range(len(model.wires)) if index not in unused]
    new_index = {old: new for new, old in enumerate(kept)}
    moved = model.with_places(lambda place: replace(place, wire=new_index[place.wire]))
    return replace(moved, wires=tuple(model.wires[index] for index in kept))
