"""A plain function as a job: load its inputs by their annotations, and store its results."""

from collections.abc import Mapping
from importlib import import_module
from pathlib import Path
from typing import Any, get_args, get_origin, get_type_hints

from slowfade.common.files import read_json, write_csv, write_json
from slowfade.common.schema import Section


def _load(kind: Any, path: Any) -> Any:
    """Read an input as the type that its argument is annotated with.

    Modules are imported only when needed, since Snakemake itself imports this one.
    """
    if get_origin(kind) is list:
        return [_load(get_args(kind)[0], item) for item in path]
    if kind is Path:
        return Path(path)
    if issubclass(kind, Section):
        return kind.parse(read_json(path), str(path))
    if kind.__name__ == "Policy":
        return import_module("slowfade.model.system").load_policy(path)
    return import_module("pandas").read_csv(path)


def _store(value: Any, path: Path) -> None:
    """Write a result in the form that its file's suffix asks for."""
    if path.suffix == ".csv":
        # Rounding away the solvers' noise keeps files the same on every processor.
        floats = value.select_dtypes("float")
        rounded = {name: floats[name].round(9) + 0.0 for name in floats}  # adding 0 turns -0 to 0
        write_csv(path, value.assign(**rounded))
    elif path.suffix == ".json":
        write_json(path, value)
    else:
        value.save(path)


def run(
    target: str, inputs: Mapping[str, Any], arguments: Mapping[str, Any], outputs: Mapping[str, str]
) -> None:
    """Call "module:function". Inputs that it has no argument for only order the jobs.

    The function returns a mapping from output names to values, or a drawing. If it takes `out`, it
    is given the path of each output by name, and writes them itself.
    """
    module, _, name = target.partition(":")
    function = getattr(import_module(f"slowfade.{module}"), name)
    hints = get_type_hints(function)
    loaded = {key: _load(hints[key], path) for key, path in inputs.items() if key in hints}
    if "out" in hints:
        function(**loaded, **arguments, **{key: Path(path) for key, path in outputs.items()})
        return
    results = function(**loaded, **arguments)
    if not isinstance(results, Mapping):
        results = {"pdf": results, "png": results, "data": results.data}
    for key, path in outputs.items():
        _store(results[key], Path(path))


def store_section(values: dict[str, Any]) -> dict[str, Any]:
    """Store one section of the configuration, so that only its own rules rerun on a change."""
    return {"parameters": values}
