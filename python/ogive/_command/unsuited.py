"""Options that mean nothing for a format."""

from __future__ import annotations

from ogive._command.options import Options


def flags_given(options: Options, *fields: str) -> list[str]:
    """Spell those of these fields of `Options` that are not at their default."""
    negated = {"header": "--no-header", "quotes": "--no-quotes"}
    return [
        negated[field] if value is False else "--" + field.replace("_", "-")
        for field in fields
        if (value := getattr(options, field)) != getattr(Options, field)
    ]


def refuse_options(options: Options, what: str, *fields: str) -> None:
    if flags := flags_given(options, *fields):
        raise ValueError(f"{' and '.join(flags)} cannot be used with {what}")
