"""The services that the page can ask for maps and addresses. Each is off until the user turns it on."""

import os
from dataclasses import asdict, dataclass
from typing import Any
from urllib.parse import urlsplit

from hfterrain.core.errors import InputError


@dataclass(frozen=True)
class Service:
    """`sends` says what the browser tells the service's owner, beside the computer's internet address."""

    setting: str
    usual_url: str
    owner: str
    credit: str
    credit_url: str
    sends: str
    max_zoom: int = 0

    @property
    def url(self) -> str:
        """The user's own, from the environment, or else the usual one."""
        url = os.environ.get(self.setting, "").strip() or self.usual_url
        address = urlsplit(url)
        if address.scheme not in ("http", "https") or not address.hostname or set(address.netloc) & set(" ;,'{@"):
            raise InputError(f"{self.setting} is '{url}'. Set it to an http:// or https:// address, or unset it.")
        return url

    @property
    def origin(self) -> str:
        """For the page's content security policy."""
        return "{}://{}".format(*urlsplit(self.url)[:2])


SERVICES = {
    "street": Service(
        "HFTERRAIN_STREET_URL",
        "https://tile.openstreetmap.org/{z}/{x}/{y}.png",
        "OpenStreetMap",
        "© OpenStreetMap contributors",
        "https://www.openstreetmap.org/copyright",
        "which part of the map you look at",
        19,
    ),
    "aerial": Service(
        "HFTERRAIN_AERIAL_URL",
        "https://basemap.nationalmap.gov/arcgis/rest/services/USGSImageryOnly/MapServer/tile/{z}/{y}/{x}",
        "the U.S. Geological Survey",
        "Imagery: USGS, The National Map",
        "https://www.usgs.gov/programs/national-geospatial-program/national-map",
        "which part of the map you look at",
        16,
    ),
    "search": Service(
        "HFTERRAIN_SEARCH_URL",
        "https://photon.komoot.io/api/",
        "Komoot's Photon",
        "Search by Photon, from data © OpenStreetMap contributors",
        "https://www.openstreetmap.org/copyright",
        "the address that you search for",
    ),
}


def services_json() -> dict[str, Any]:
    """For the page. A service at the user's own address is named by that address."""
    return {
        name: asdict(each) | {"url": each.url, "owner": each.owner if each.url == each.usual_url else each.origin}
        for name, each in SERVICES.items()
    }
