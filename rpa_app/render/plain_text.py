"""Results for a terminal. Charts are left out; their tables say the same."""

import textwrap
from collections.abc import Iterator, Sequence

from rpa_app.findings.blocks import Block, Table, Text
from rpa_app.findings.formats import text_of
from rpa_app.render.languages import shown
from rpa_core.support.messages import say

_WIDTH = 110


def _table(table: Table) -> Iterator[str]:
    rows = [[shown(text_of(cell)) for cell in row] for row in (table.columns, *table.rows)]
    widths = [max(len(row[column]) for row in rows) for column in range(len(table.columns))]
    while sum(widths) + 2 * len(widths) > _WIDTH + 30 and max(widths) > 20:
        widths[widths.index(max(widths))] -= 1
    yield shown(table.title)
    for index, row in enumerate(rows):
        cells = [textwrap.wrap(cell, width or 1) or [""] for cell, width in zip(row, widths, strict=True)]
        for line in range(max(map(len, cells))):
            parts = (
                "".join(cell[line : line + 1]).ljust(width) for cell, width in zip(cells, widths, strict=True)
            )
            yield "  ".join(parts).rstrip()
        if index == 0:
            yield "  ".join("-" * width for width in widths)


def plain_text(heading: str, blocks: Sequence[Block]) -> str:
    paragraphs = [f"{shown(heading)}\n{'=' * len(shown(heading))}"]
    for block in blocks:
        if isinstance(block, Text):
            text = say("Warning: {text}", text=block.text) if block.style == "warning" else block.text
            paragraphs.append(textwrap.fill(shown(text), _WIDTH))
        elif isinstance(block, Table):
            paragraphs.append("\n".join(_table(block)))
    return "\n\n".join(paragraphs) + "\n"
