"""Working through one deck's solution, or exporting its equations."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from framecli.cli.inputs import NamedFiles
from framecli.cli.jobs import CHECK_FAILED, Job, Outcome
from framecli.deck.selection import matches, split_names
from framecli.errors import DeckError

if TYPE_CHECKING:
    from framecli.model.model import Model


@dataclass(frozen=True)
class ExplainJob(Job):
    """The worked solution of one deck, or its matrices in Matrix Market form."""

    format: str = "text"
    is_folder: bool = False
    cases: tuple[str, ...] = ()
    members: tuple[str, ...] = ()
    keep: tuple[str, ...] = ()

    def work(self, files: NamedFiles) -> Outcome:
        model = self.build(self.source.read(files), files)
        return self._export(model) if self.format == "mtx" else self._explain(model)

    def _explain(self, model: "Model") -> Outcome:
        from framecli.analyses.matrices.analysis import MOST_ROWS
        from framecli.analyses.matrices.explanation import MOST_ROWS_TO_READ, ExplainRequest, explain
        from framecli.report.explanation import render

        chosen = matches("member", self.members, model.members.names, model.locate()) or frozenset()
        members = [k for k, name in enumerate(model.members.names) if name in chosen]
        most_rows = MOST_ROWS if self.format == "json" else MOST_ROWS_TO_READ
        explanation = explain(
            model, ExplainRequest(self._cases(model), members, self._kept(model), most_rows)
        )
        output = render(explanation, self.format)
        failures = self.check_failures(explanation.failed)
        return Outcome(
            CHECK_FAILED if failures else 0, output, warnings=explanation.warnings, errors=failures
        )

    def _export(self, model: "Model") -> Outcome:
        from framecli.analyses.matrices.explanation import sparse_system
        from framecli.report import matrix_market

        system = sparse_system(model, self._cases(model), with_mass=self.is_folder)
        output = matrix_market.folder(system) if self.is_folder else matrix_market.stiffness_file(system)
        return Outcome(output=output, warnings=system.warnings)

    def _cases(self, model: "Model") -> list[str]:
        for name in split_names(self.cases, model.result_names):
            if name in model.result_names and name not in model.loads.names:
                noun = "an analysis" if name in model.analyses else "an envelope"
                message = f"--case {name} is {noun}; only load cases and combinations can be explained"
                raise DeckError(message, model.locate())
        chosen = matches("case", self.cases, model.loads.names, model.locate()) or frozenset()
        return [name for name in model.loads.names if name in chosen]

    def _kept(self, model: "Model") -> list[str]:
        from framecli.builder.analyses.matrices import freedom_label
        from framecli.builder.items import Invalid

        owners = [*model.nodes.names, *(constraint.name for constraint in model.constraints)]
        whole = {typed for typed in self.keep if typed.rpartition(".")[0] in owners}
        try:
            return list(
                dict.fromkeys(freedom_label(typed, owners) for typed in split_names(self.keep, whole))
            )
        except Invalid as error:
            raise DeckError(f"--keep: {error}", model.locate()) from None
