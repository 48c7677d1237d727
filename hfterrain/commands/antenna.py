"""`hfterrain antenna`: solve one wire model."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from hfterrain.commands.console import tell, warn
from hfterrain.commands.options import Bands, Csv, Freqs, Json, Plot, band_names
from hfterrain.commands.outputs import Outputs, resources
from hfterrain.core.errors import InputError
from hfterrain.core.saving import save


def antenna(
    model: Annotated[
        str,
        Argument(
            metavar="MODEL",
            help="A .nec, .ez or .maa file, or a built-in model: tribander, hexbeam, vertical, inverted-l, "
            "yagi2 to yagi6, moxon, quad, log-periodic, wire-dipole, inverted-v, ground-plane, vertical-dipole, "
            "four-square. Add a height as in yagi3@20m.",
        ),
    ],
    band: Bands = None,
    freq: Freqs = None,
    sweep: Annotated[
        str | None, Option(metavar="FROM:TO[:STEP]", help="A range of frequencies in MHz, such as 14:14.35.")
    ] = None,
    ground: Annotated[
        str | None,
        Option(
            metavar="NAME",
            help="In place of the model's own: free-space, perfect, a name such as average, or PERMITTIVITY,S_PER_M.",
        ),
    ] = None,
    z0: Annotated[float, Option("--z0", metavar="OHMS", help="The line impedance for SWR.")] = 50.0,
    plot: Plot = None,
    csv: Csv = None,
    nec: Annotated[Path | None, Option(metavar="FILE", help="Save the model, as solved, as a plain NEC deck.")] = None,
    out: Annotated[Path | None, Option(metavar="FOLDER", help="Save the plots, CSV and JSON in a folder.")] = None,
    json: Json = False,
) -> None:
    """Impedance, SWR, gain and pattern of a wire model, at its file's frequencies or at those given."""
    from hfterrain import api

    _check_outputs(model, plot, csv, nec, out)
    with resources() as computer:
        bands = band_names(band, freq)
        result = api.antenna(model, bands, sweep=sweep, ground=ground, reference_ohm=z0, resources=computer)
    written = [result.save_plot(path) for path in (plot, out and out / "antenna.png") if path]
    if csv:
        written.append(save(csv, result.text_of(".csv")))
    if out:
        written += [save(out / name, make()) for name, make in result.files().items()]
    if nec:
        written.append(save(nec, result.nec_text()))
    Outputs(as_json=json).deliver(result)
    warn(result.nec_notes if nec else ())
    for path in written:
        tell(f"Wrote {path}")


def _check_outputs(model: str, plot: Path | None, csv: Path | None, nec: Path | None, out: Path | None) -> None:
    if out and out.suffix.lower() in (".png", ".svg", ".csv", ".json", ".nec"):
        raise InputError(f"--out takes a folder, not {out}. For one file, use --plot, --csv or --nec.")
    sources = [Path(name) for name in (model.strip(), model.strip().rpartition("@")[0]) if name]
    for path in filter(None, (plot, csv, nec)):
        if any(_is_same_file(path, source) for source in sources):
            raise InputError(f"Writing {path} would overwrite the model. Choose another name.")


def _is_same_file(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except (OSError, ValueError):
        return False
