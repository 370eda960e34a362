"""Any name as LaTeX that compiles, and a file that works both alone and under \\input."""

from __future__ import annotations

import re
import unicodedata

from envykit.drawing.lettering import CODE_POINT, NO_BREAK

_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327",
        "`'^~=u.\"rHvdc",
        strict=True,
    )
)
_LATIN = "ss ae AE oe OE o O l L i"
_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega"
)
#: Each is safe in the default font encoding, in which plain < > | and " come out as other signs.
_COMMANDS = {
    **{sign: "\\" + sign for sign in "#$%&_{}"},
    **{sign: rf"\texttt{{\char{ord(sign)}}}" for sign in '\\^~"`'},
    **{sign: f"${sign}$" for sign in "<>|"},
    **{sign: f"{{{sign}}}" for sign in "[]*"},
    **{sign: sign + "{}" for sign in "-'"},
    **{x: f"{{\\{name}}}" for x, name in zip("ßæÆœŒøØłŁı", _LATIN.split(), strict=True)},
    **{x: f"$\\{name}$" for x, name in zip("αβγδεζηθικλμνξπρστυφχψω", _GREEK.split(), strict=True)},
    **{
        "≻": r"$\succ$",
        "∼": r"$\sim$",
        "∨": r"$\vee$",
        "¬": r"$\neg$",
        "…": r"\ldots{}",
        NO_BREAK: "~",
    },
}

# With a Unicode engine and a font that has the letter it is printed, and otherwise its code point.
_LETTER = (
    r"\providecommand\envykitletter[1]{\ifdefined\Umathcode\iffontchar\font"
    r'"#1 \symbol{"#1}\else{\tiny[#1]}\fi\else{\tiny[#1]}\fi}%'
)
_OPENING = r"""% Compile this file by itself, or \input it in a document{needs}.
\expandafter\ifx\csname @nodocument\endcsname\relax\let\envykitclose\relax\else
\documentclass{{article}}{packages}
\def\envykitclose{{\egroup
  \ifdefined\pagewidth\let\pdfpagewidth\pagewidth\let\pdfpageheight\pageheight\fi
  \pdfpagewidth\dimexpr\wd0+20pt\relax\pdfpageheight\dimexpr\ht0+\dp0+20pt\relax
  \hoffset\dimexpr10pt-1in\relax\voffset\hoffset\shipout\box0\end{{document}}}}
\begin{{document}}\setbox0\hbox\bgroup
\fi
"""
REMEDY = "LuaLaTeX prints them if the document's font has them"


def has_command(letter: str) -> bool:
    return _written(letter) is not None


def escaped(text: str) -> str:
    """`text` has been through `spelled` with `has_command`."""

    def written(match: re.Match[str]) -> str:
        return rf"\envykitletter{{{match[1]}}}" if match[1] else str(_written(match[0]))

    return re.sub(f"{CODE_POINT.pattern}|.", written, text)


def _written(letter: str) -> str | None:
    if letter in _COMMANDS or letter.isascii():
        return _COMMANDS.get(letter, letter)
    base, *marks = list(unicodedata.normalize("NFD", letter))
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{base}}}"
    return None


def fragment(body: str) -> str:
    return (_LETTER + "\n" if r"\envykitletter" in body else "") + body + "%\n"


def document(body: str, package: str | None = None) -> str:
    needs, packages = (
        (f" that loads {package}", rf"\usepackage{{{package}}}") if package else ("", "")
    )
    return _OPENING.format(needs=needs, packages=packages) + fragment(body) + "\\envykitclose\n"
