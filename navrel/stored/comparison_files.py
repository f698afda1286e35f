"""The files of a comparison: its table in every format, and the runs' figures overlaid."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from navrel.language import numeral, translated
from navrel.outputs import figures
from navrel.outputs.document import to_document
from navrel.outputs.frames import frame_rows
from navrel.outputs.latex import to_latex
from navrel.outputs.options import Options
from navrel.outputs.plain import to_csv
from navrel.outputs.workbook import to_workbook
from navrel.plots.finishing import finish, fit_notes
from navrel.plots.overlay import MOST_RUNS, Panel, overlay, overlay_values
from navrel.plots.style import canvas
from navrel.plots.values import bare_words
from navrel.stored.compare import NAME, Comparison
from navrel.stored.differences import differing_parameters
from navrel.stored.files import Damaged
from navrel.stored.panels import (
    as_shown,
    is_crowded,
    shared_panels,
    with_shared_names,
)
from navrel.wording import listed


@dataclass
class Overlays:
    """The figures' files, their captions by name, and notes on what could not be drawn."""

    files: dict[str, bytes] = field(default_factory=dict)
    captions: dict[str, str] = field(default_factory=dict)
    pictures: list[figures.Picture] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def _panels(comparison: Comparison, name: str, *, shown: bool = False) -> list[Panel]:
    """Return a figure's panels, with their names as saved, or as `shown` in the runs' language."""
    values = [run.figures[name] for run in comparison.runs]
    drawings = [record.drawings[name] for record in comparison.records]
    languages = {record.options.get("language") for record in comparison.records}
    try:
        if shown and len(languages) == 1:  # names in two languages could not be matched
            for run, pair in enumerate(zip(values, drawings)):
                values[run], drawings[run] = as_shown(*pair)
            values = with_shared_names(values)
        return shared_panels(values, drawings)
    except (KeyError, ValueError, TypeError):
        file = comparison.runs[0].folder / f"{name}.data.csv"
        raise Damaged(file, "or its like in another run does not fit that run's record") from None


def _is_same_in_all(panels: Sequence[Panel]) -> bool:
    return all(trace.run is None for panel in panels for trace in panel.traces)


def _lacks_a_bar(panel: Panel, run_count: int) -> bool:
    if not panel.has_bars or panel.traces[0].run is None:
        return False
    names = {frozenset(trace.x) for trace in panel.traces}
    return len(names) > 1 or len(panel.traces) < run_count


def _cases(comparison: Comparison) -> str:
    """Return each run's name, with the parameters that set it apart."""
    differing = differing_parameters(comparison.records)
    cases = []
    for run, name in enumerate(comparison.names):
        settings = []
        for parameter, texts in differing.items():
            is_fraction = isinstance(comparison.records[run].parameters.get(parameter), float)
            value = numeral(texts[run]) if is_fraction else texts[run]
            settings.append(f"{comparison.label(parameter)} = {value}")
        given = ", ".join(settings)
        cases.append(f"{name} ({given})" if given else name)
    return "; ".join(cases)


def _quantities(panel: Panel) -> str:
    x = bare_words(panel.x.label)
    if panel.has_bars:
        return x
    return translated("{y}, against {x}", x=x, y=bare_words(panel.y.label))


def _caption(comparison: Comparison, panels: Sequence[Panel]) -> str:
    """Say what is drawn. A run's own caption would hold that run's numbers."""
    what = "; ".join(dict.fromkeys(map(_quantities, panels)))
    sentences = [translated("{what}. The runs: {cases}.", what=what, cases=_cases(comparison))]
    if _is_same_in_all(panels):
        sentences.append(translated("Every run gives the same values."))
    if any(_lacks_a_bar(panel, len(comparison.runs)) for panel in panels):
        sentences.append(translated("A dash stands for a name that a run's own figure lacks."))
    return " ".join(sentences) + comparison.examples()


def _draw(
    made: Overlays, name: str, panels: Sequence[Panel], comparison: Comparison, options: Options
) -> None:
    caption = _caption(comparison, panels)
    across = 0 if panels[0].has_bars else len(panels)
    size = "wide" if across > 1 else "column"
    with canvas(options.sheets, size, None, across, options.width) as figure:
        overlay(figure, _panels(comparison, name, shown=True), comparison.names)
        finish(figure)
        for file_format, content in figures.render_all(figure, options).items():
            made.files[f"{name}.{file_format}"] = content
        made.pictures.append(figures.picture(figure, caption))
        made.notes += fit_notes(figure, name, options.is_custom)
    values = overlay_values(panels, comparison.names)
    made.files[f"{name}.data.csv"] = to_csv(list(values.columns), frame_rows(values))
    made.captions[name] = caption


def _why_no_figures(comparison: Comparison) -> str:
    if len(comparison.runs) > MOST_RUNS:
        return f"a figure can tell {MOST_RUNS} runs apart, and no more"
    if bare := [name for name, run in zip(comparison.names, comparison.runs) if not run.figures]:
        return f"no figure's values were saved by {listed(bare)}, as with --formats none"
    return ""


def overlays(comparison: Comparison, options: Options) -> Overlays:
    """Draw each figure that all the runs have, if it holds curves or bars."""
    made = Overlays()
    if not options.formats:
        return made
    if reason := _why_no_figures(comparison):
        made.notes.append(f"nothing is overlaid: {reason}")
        return made
    left_out: dict[str, list[str]] = {}
    names = dict.fromkeys(name for run in comparison.runs for name in run.figures)
    options.check_only(names)
    for name in filter(options.wants, names):
        if name == "sweep":  # it shares the folder, and is no part of the run
            continue
        if not all(name in run.figures for run in comparison.runs):
            left_out.setdefault("not in every run", []).append(name)
        elif not all(name in record.drawings for record in comparison.records):
            left_out.setdefault("stored without their axes; run those again", []).append(name)
        elif not (panels := _panels(comparison, name)):
            left_out.setdefault("no curves or bars on like axes", []).append(name)
        elif is_crowded(panels):
            left_out.setdefault("too many curves to tell apart", []).append(name)
        else:
            _draw(made, name, panels, comparison, options)
            if _is_same_in_all(panels):
                made.notes.append(f"{name} is the same in every run")
    made.notes += [f"not overlaid ({why}): {listed(each)}" for why, each in left_out.items()]
    return made


def comparison_files(comparison: Comparison, made: Overlays) -> dict[str, bytes]:
    """Return every file of the comparison, by name."""
    table = comparison.table()
    answers = [
        f"{name}: {run.conclusions[0]}"
        for name, run in zip(comparison.names, comparison.runs)
        if run.conclusions
    ]
    title = translated("Runs compared: {runs}", runs=", ".join(comparison.names))
    document = to_document(title, answers, comparison.warnings(), made.pictures, [table])
    contents = [("table", NAME, table.caption)]
    contents += [("figure", name, caption) for name, caption in made.captions.items()]
    return {
        **made.files,
        f"{NAME}.csv": table.csv(),
        f"{NAME}.tex": to_latex(table, "runs"),
        f"{NAME}.xlsx": to_workbook([table]),
        f"{NAME}.docx": document,
        "contents.csv": to_csv(("kind", "name", "caption"), contents),
    }
