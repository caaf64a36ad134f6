"""Tables of text, written as plain text, HTML or LaTeX with all text escaped."""

import unicodedata
from collections.abc import Sequence
from html import escape
from typing import NamedTuple


class Block(NamedTuple):
    """A table. The first columns are words, set left; the rest are set right."""

    heading: str
    rows: list[list[str]]
    text_columns: int = 1
    header: bool = False

    def padded(self) -> list[list[str]]:
        """Return the rows, all of one length."""
        count = max(map(len, self.rows))
        return [row + [""] * (count - len(row)) for row in self.rows]


def printable(words: str) -> str:
    """Replace control characters, which could drive a terminal."""
    return "".join(c if c.isprintable() else " " for c in words)


def text(title: str, blocks: Sequence[Block]) -> str:
    """Write aligned columns."""
    lines = [printable(title), "=" * len(title)] if title else []
    for block in blocks:
        if block.heading:
            lines += ["", printable(block.heading)]
        rows = block.padded()
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        for row in rows:
            cells = (
                cell.ljust(width) if i < block.text_columns else cell.rjust(width)
                for i, (cell, width) in enumerate(zip(row, widths, strict=True))
            )
            lines.append(printable("  " + "  ".join(cells)).rstrip())
    return "\n".join(lines).lstrip("\n")


def html(title: str, blocks: Sequence[Block]) -> str:
    """Write a fragment of HTML."""
    lines = [f"<h2>{escape(title)}</h2>"] if title else []
    for block in blocks:
        if block.heading:
            lines.append(f"<h3>{escape(block.heading)}</h3>")
        lines.append("<table>")
        for number, row in enumerate(block.padded()):
            tag = "th" if block.header and number == 0 else "td"
            cells = "".join(
                f'<{tag} style="text-align:'
                f'{"left" if i < block.text_columns else "right"}">'
                f"{escape(cell)}</{tag}>"
                for i, cell in enumerate(row)
            )
            lines.append(f"<tr>{cells}</tr>")
        lines.append("</table>")
    return "\n".join(lines)


_GREEK = {
    letter: name if letter.islower() else name.title()
    for letter in "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"
    for name in [unicodedata.name(letter).split()[-1].lower().replace("md", "mbd")]
} | {"ϑ": "vartheta"}
_LATEX = (
    {letter: f"$\\{name}$" for letter, name in _GREEK.items()}
    | {sign: "\\" + sign for sign in "#$%&_{}"}
    | {up: f"$^{{{n}}}$" for n, up in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")}
    | {down: f"$_{{{n}}}$" for n, down in enumerate("₀₁₂₃₄₅₆₇₈₉")}
    | {sign: f"${sign}$" for sign in "<>|"}
    # After a line break, [ and * would be read as its options.
    | {sign: f"{{{sign}}}" for sign in "[*"}
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        '"': "$''$",
        "°": r"$^\circ$",
        "′": "$'$",
        "″": "$''$",
        "‴": "$'''$",
        "ʰ": r"$^\mathrm{h}$",
        "ᵐ": r"$^\mathrm{m}$",
        "ˢ": r"$^\mathrm{s}$",
        "⁻": "$^-$",
        "−": "$-$",
        "±": r"$\pm$",
        "∓": r"$\mp$",
        "×": r"$\times$",
        "√": r"$\surd$",
        "½": r"$\frac{1}{2}$",
        "¼": r"$\frac{1}{4}$",
        "§": r"\S{}",
        "–": "--",
        "—": "---",
        "…": r"\ldots{}",
        "’": "'",
        "ο": "o",
    }
)


def _latex_character(character: str) -> str:
    if character in _LATEX:
        return _LATEX[character]
    # LaTeX reads accented Latin letters as they are, and stops at anything else.
    if character.isascii() or (character.isalpha() and character <= "ÿ"):
        return character
    base = unicodedata.normalize("NFKD", character)[0]
    return base if base.isascii() and base.isalnum() else f"(U+{ord(character):04X})"


def latex_text(words: str) -> str:
    """Escape text, so that it prints as it is written."""
    return "".join(map(_latex_character, printable(words)))


def latex(title: str, blocks: Sequence[Block]) -> str:
    """Write a fragment of LaTeX."""
    lines = [f"\\section*{{{latex_text(title)}}}"] if title else []
    for block in blocks:
        if block.heading:
            lines.append(f"\\subsection*{{{latex_text(block.heading)}}}")
        rows = block.padded()
        columns = ("l" * block.text_columns).ljust(len(rows[0]), "r")
        lines.append(f"\\begin{{tabular}}{{{columns}}}")
        for number, row in enumerate(rows):
            rule = r" \hline" if block.header and number == 0 else ""
            lines.append(" & ".join(map(latex_text, row)) + r" \\" + rule)
        lines += [r"\end{tabular}", ""]
    return "\n".join(lines)
