"""`hfterrain cache`: see and clear the downloaded terrain."""

import typer

from hfterrain.commands.console import show, show_json
from hfterrain.commands.options import Json

cache = typer.Typer(rich_markup_mode=None)


@cache.callback(invoke_without_command=True)
def see(context: typer.Context, as_json: Json = False) -> None:
    """See or clear the downloaded terrain."""
    if context.invoked_subcommand:
        return
    from hfterrain.terrain.downloads.cache import cache_contents, cache_folder

    holdings = cache_contents()
    size_bytes = sum(holding.size_bytes for holding in holdings)
    if as_json:
        products = [holding._asdict() for holding in holdings]
        show_json({"folder": str(cache_folder()), "size_bytes": size_bytes, "products": products})
    elif holdings:
        show(
            f"{size_bytes / 1e6:.1f} MB of terrain is cached in {cache_folder()}",
            *(f"  {each.product:<12} {each.size_bytes / 1e6:8.1f} MB, tiles: {each.files}" for each in holdings),
            "To delete it: hfterrain cache clear",
        )
    else:
        show(f"No terrain is cached in {cache_folder()}")


@cache.command()
def clear() -> None:
    """Delete the downloaded terrain. It is fetched again when next needed."""
    from hfterrain.terrain.downloads.cache import cache_contents, cache_folder, clear_cache

    size_bytes = sum(holding.size_bytes for holding in cache_contents())
    clear_cache()
    show(f"Cleared {size_bytes / 1e6:.1f} MB of terrain from {cache_folder()}")
