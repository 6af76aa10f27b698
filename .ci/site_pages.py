"""The pages of the docs site that are made from something else: the README, and the declarations of the fields."""

from pathlib import Path

from mkdocs.structure.files import File

from solver import Kind, Link, Network, Node, Pricing, Street
from solver.model.fields import REQUIRED, declared
from solver.model.records import plain

README = Path(__file__).resolve().parents[1] / "README.md"


def on_files(files, config):
    home = README.read_text(encoding="utf-8").replace("](docs/", "](")
    files.append(File.generated(config, "index.md", content=home))
    files.append(File.generated(config, "fields.md", content=fields_page()))
    return files


def fields_page():
    lines = ["# Fields", "", "Each has the same name in Python and in the [network file](formats.md)."]
    for record in (Network, Pricing, Node, Link, Street):
        lines += [
            "",
            f"## {record.__name__}",
            "",
            "| Field | Holds | Default | File version | Meaning |",
            "|---" * 5 + "|",
        ]
        lines += map(row, declared(record).values())
    return "\n".join(lines)


def row(field):
    holds = " or ".join(f"`{choice}`" for choice in field.choices) if field.choices else field.holds
    default = "required" if field.default is REQUIRED else f"`{plain(field.default)!r}`"
    kinds = "" if len(field.kinds) == len(Kind) else f"Of a {' or '.join(field.kinds)}. "
    flag = f" Flag: `{field.flag}`." if field.flag else ""
    return f"| `{field.name}` | {holds} | {default} | {field.version} | {kinds}{field.help}{flag} |"
