"""Follow a message's advice as a user would, by writing the rules that it shows."""

import re
import tomllib
from pathlib import Path

from navrel.tables.rules import rules_path, toml_lines

_ADVICE = re.compile(r"[Ww]rite in .+?\.rules\.toml the lines((?: `[^`]+`)+)")


def advice_in(messages):
    """Return each piece of advice in a message, an error or a list of them, as parsed TOML."""
    text = "\n".join(messages) if isinstance(messages, list) else str(messages)
    pieces = [re.findall("`([^`]+)`", lines) for lines in _ADVICE.findall(text)]
    return [tomllib.loads("\n".join(lines)) for lines in pieces]


def _merge(old, new):
    for key, value in new.items():
        if isinstance(value, dict) and isinstance(old.get(key), dict):
            _merge(old[key], value)
        else:
            old[key] = value


def follow(table, messages, choice=0):
    """Add one piece of advice, by default the first, to the table's rules file. Return it."""
    pieces = advice_in(messages)
    assert pieces, f"no rule is shown in: {messages}"
    path = rules_path(Path(table))
    rules = tomllib.loads(path.read_text(encoding="utf-8")) if path.exists() else {}
    _merge(rules, pieces[choice])
    lines = [line for section, keys in rules.items() for line in toml_lines(section, keys)]
    write_rules(table, "\n".join(lines))
    return pieces[choice]


def write_rules(table, text):
    """Put a rules file beside a table, and return the table's path."""
    rules_path(Path(table)).write_text(text + "\n", encoding="utf-8")
    return table
