"""Whether a folder's results are those of the reference tables in data/reference/."""

import tomllib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from navrel import paths
from navrel.errors import InputError
from navrel.outputs.manifest import edited, written
from navrel.stored.differences import ABSOLUTE, RELATIVE, differing_parameters
from navrel.stored.files import RECORD, Damaged, Record, read_record, read_sheet, table_names
from navrel.stored.table_check import NOT_IN_REFERENCE, WIDTHS_APART, Difference, TableCheck
from navrel.wording import listed, plural

TOLERANCE = (
    f"Numbers may differ by {RELATIVE:g} of their size or by {ABSOLUTE:g}, and simulated ones by "
    f"{WIDTHS_APART} widths of their 95 % interval. Figures and sentences are not compared."
)


@dataclass
class Verdict:
    """The folders that were compared, each difference as a line, and notes on what was left out."""

    compared: list[str] = field(default_factory=list)
    differences: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    failed: list[str] = field(default_factory=list)  # the folders that have differences

    @property
    def passed(self) -> bool:
        return bool(self.compared) and not self.differences

    def add(self, folder: str, file: str, difference: Difference) -> None:
        place = ", ".join(part for part in (file, difference.place) if part)
        self.differences.append(f"{folder}: {place}: {difference.text}")
        if folder not in self.failed:
            self.failed.append(folder)

    def sentence(self) -> str:
        """Return the verdict in one line."""
        if self.differences:
            count = plural(len(self.differences), "difference")
            return f"Not verified: {count} from the reference tables, in {listed(self.failed)}."
        if not self.compared:
            return "Not verified: no run here has the study and the parameters of a reference."
        studies = plural(len(self.compared), "study", "studies")
        return f"Verified: the results of {studies} agree with the reference tables."


def _referenced_studies() -> list[str]:
    return [name for name in paths.built_in_studies() if (paths.REFERENCE / name).is_dir()]


def _table_check(reference: Record, name: str) -> TableCheck:
    simulated = tomllib.loads((paths.REFERENCE / "simulated.toml").read_text("utf-8"))
    drawn = simulated.get(reference.study, {}).get(name, [])
    return TableCheck(
        name,
        read_sheet(paths.REFERENCE / reference.study / f"{name}.csv"),
        shares=drawn if isinstance(drawn, list) else (),
        widths=drawn if isinstance(drawn, dict) else {},
        samples=reference.parameters.get("samples", 0),
    )


def _table_differences(folder: Path, reference: Record) -> Iterator[tuple[str, Difference]]:
    """Yield each difference, after the name of its file."""
    expected = table_names(paths.REFERENCE / reference.study)
    try:
        made = table_names(folder)
    except Damaged as error:
        yield "contents.csv", Difference("", error.fault)
        made = expected
    for name in expected:
        file = f"{name}.csv"
        try:
            sheet = read_sheet(folder / file)
        except Damaged as error:
            was_never_made = name not in made and name not in ("summary", "ledger")
            yield file, Difference("", error.fault, in_layout=was_never_made)
            continue
        for difference in _table_check(reference, name).differences(sheet):
            yield file, difference
    for name in made:
        if name not in expected:
            yield f"{name}.csv", Difference("", NOT_IN_REFERENCE, in_layout=True)


def _other_parameters(name: str, record: Record, reference: Record, verdict: Verdict) -> list[str]:
    """Return the parameters that make this another case than the reference's, in words."""
    others = []
    for parameter, (found, expected) in differing_parameters([record, reference]).items():
        if parameter not in record.parameters or parameter not in reference.parameters:
            continue  # one release has it, and the other has not
        words = f"{parameter} is {found}, not {expected}"
        is_edited_table = record.parameters[parameter] == reference.parameters[parameter]
        if parameter == "seed" or is_edited_table:  # the results may well be the same
            verdict.notes.append(f"{name}: {words}")
        else:
            others.append(words)
    return others


def _check_tables(folder: Path, record: Record, reference: Record, verdict: Verdict) -> None:
    name = folder.name
    verdict.compared.append(name)
    release = record.versions.get("navrel")
    is_other_release = release != reference.versions.get("navrel")
    one_sided = []
    for file, difference in _table_differences(folder, reference):
        if is_other_release and difference.in_layout:
            one_sided.append(file)
        else:
            verdict.add(name, file, difference)
    if one_sided:
        verdict.notes.append(
            f"{name} was made by navrel {release}. What only one release has is not compared: "
            f"all or part of {listed(dict.fromkeys(one_sided))}"
        )
    if is_other_release and name in verdict.failed:
        verdict.notes.append(f"{name}: results may have been corrected since navrel {release}")


def _record_of(folder: Path, verdict: Verdict) -> Record | None:
    """Return a folder's record. For a built-in study's folder, the reference's stands in."""
    try:
        return read_record(folder)
    except Damaged as error:
        if (folder / RECORD).exists():
            verdict.add(folder.name, RECORD, Difference("", error.fault))
        else:  # as in a fresh clone, since Git keeps none
            verdict.notes.append(f"{folder.name} has no {RECORD}, so its parameters are unknown")
    if folder.name in _referenced_studies():
        return read_record(paths.REFERENCE / folder.name)
    return None


def _check_files(folder: Path, reference: Record, verdict: Verdict) -> None:
    """Check that the files which are not compared by their values are as they were written."""
    names = written(folder)
    if not any((folder / name).exists() for name in names if name.endswith((RECORD, ".ipynb"))):
        return  # as in a fresh clone, since Git keeps only some of them
    compared = {f"{name}.csv" for name in table_names(paths.REFERENCE / reference.study)}
    faults = dict.fromkeys(set(edited(folder)) - {RECORD}, "is not as it was written")
    faults |= {name: "is missing" for name in names if not (folder / name).is_file()}
    for name in sorted(faults.keys() - compared):
        verdict.add(folder.name, name, Difference("", faults[name]))


def _check_folder(folder: Path, verdict: Verdict) -> None:
    name = folder.name
    record = _record_of(folder, verdict)
    if record is None:
        return
    if record.study not in _referenced_studies():
        verdict.notes.append(f"{name} is not compared, as only built-in studies have a reference")
        return
    reference = read_record(paths.REFERENCE / record.study)
    others = "; ".join(_other_parameters(name, record, reference, verdict))
    if not others:
        _check_tables(folder, record, reference, verdict)
        _check_files(folder, reference, verdict)
    elif name == record.study:
        text = f"it was run with other parameters, so its results are not compared: {others}"
        verdict.add(name, RECORD, Difference("", text))
    else:  # a run that was kept under a name is meant to differ
        verdict.notes.append(f"{name} is not compared, as it has other parameters: {others}")


def verify_runs(folders: Sequence[Path]) -> Verdict:
    """Compare these runs' folders with the reference."""
    verdict = Verdict()
    for folder in folders:
        _check_folder(folder, verdict)
    return verdict


def _is_run(folder: Path) -> bool:
    try:
        has_tables = (folder / "contents.csv").exists() or (folder / "summary.csv").exists()
        return (folder / RECORD).exists() or (has_tables and folder.name in _referenced_studies())
    except OSError:  # a neighbour that is not ours to read
        return False


def _check_absent(out: Path, present: list[str], verdict: Verdict) -> None:
    """Name the studies that are not in `out`. One that its gallery shows has been lost."""
    gallery = out / "README.md"
    page = gallery.read_text("utf-8", "replace") if gallery.is_file() else ""
    never_run = []
    for study in _referenced_studies():
        if study in present:
            continue
        if f"({study}/conclusions.md)" in page:
            verdict.add(study, "its results", Difference("", "are missing"))
        else:
            never_run.append(study)
    if never_run:
        verdict.notes.append(f"not run here: {listed(never_run, most=len(never_run))}")


def _check_joined_ledger(out: Path, verdict: Verdict) -> None:
    """Check that OUT/ledger.csv repeats the ledgers of the studies that have passed."""
    passed = set(verdict.compared).difference(verdict.failed).intersection(_referenced_studies())
    own_ledgers = [out / name / "ledger.csv" for name in sorted(passed)]
    try:
        joined = read_sheet(out / "ledger.csv")
    except Damaged as error:
        verdict.add(out.resolve().name, "ledger.csv", Difference("", error.fault))
        return
    for path in filter(Path.exists, own_ledgers):
        for difference in TableCheck("ledger", read_sheet(path)).differences(joined):
            if difference.text != NOT_IN_REFERENCE:  # the other studies' rows are there too
                verdict.add(out.resolve().name, "ledger.csv", difference)


def verify(path: Path) -> Verdict:
    """Compare one run's folder, or every run in a folder of results, with the reference."""
    if not path.is_dir():
        raise InputError(f"{path}: there is no such folder; `navrel reproduce` writes the results")
    if _is_run(path.resolve()):
        return verify_runs([path.resolve()])
    folders = [folder for folder in sorted(path.iterdir()) if _is_run(folder)]
    if not folders:
        raise InputError(f"{path} holds no run to verify; `navrel reproduce` writes the results")
    verdict = verify_runs(folders)
    _check_absent(path, [folder.name for folder in folders], verdict)
    if "ledger.csv" in written(path):
        _check_joined_ledger(path, verdict)
    return verdict
