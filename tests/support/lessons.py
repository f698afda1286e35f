"""Run only the cells of a lesson that lead to its conclusions, which takes a tenth of the time."""

import ast
import json
import os
from unittest import mock

from navrel.paths import built_in_studies


def concluded(study, needed, **parameters):
    """Run the cells that hold a `needed` word; return the variables, `text` and `warnings`."""
    names = {}
    with (
        mock.patch.dict(os.environ, {"NAVREL_FORMATS": "none"}),
        mock.patch("navrel.outputs.screen.display"),
        mock.patch("navrel.study._UNFINISHED", {}),
        mock.patch("navrel.study.Study.finish"),
        mock.patch("navrel.study.Study.conclude") as conclude,
    ):
        for cell in json.loads(built_in_studies()[study].read_bytes())["cells"]:
            source, tags = "".join(cell["source"]), cell["metadata"].get("tags", [])
            if "parameters" in tags:
                exec(source, names)
                assert set(parameters) <= set(names)
                names.update(parameters)
            elif cell["cell_type"] == "code" and any(word in source for word in needed):
                code = ast.parse(source)
                code.body = [step for step in code.body if not isinstance(step, ast.With)]
                exec(compile(code, study, "exec"), names)
    text = "\n".join(conclude.call_args.args).replace("\xa0", " ")
    return names | {"text": text, "warnings": names["study"].warnings}
