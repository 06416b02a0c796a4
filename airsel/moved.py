"""Keeps the module paths and names of earlier releases importable. A move is one more row of `MOVED`."""

import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ExtensionFileLoader, ModuleSpec, PathFinder
from importlib.util import find_spec
from types import ModuleType
from typing import Any

# Old place → new place, below `airsel`. A module is "a.b"; one name of it is "a.b:name", and the rest of it "a.b:*".
# A package takes its modules with it.
MOVED = {
    "catalog.drums:ROTORSEAL": "catalog.air_feed:ROTORSEAL",
    "catalog.drums:rotorseal": "catalog.air_feed:rotorseal",
    "catalog.measures": "quantities.measures",
    "catalog.overlay.numbers": "catalog.overlay.decimals",
    "catalog.units": "catalog.products",
    "selection.application": "selection.inputs.request",
    "selection.candidates": "selection.search.candidates",
    "selection.catalog_terms": "selection.validation.catalog_terms",
    "selection.changes": "selection.search.changes",
    "selection.demand": "selection.mechanics.demand",
    "selection.display": "quantities.display",
    "selection.duties.common": "selection.mechanics.sizing",
    "selection.duties.demand": "selection.mechanics.demand",
    "selection.duties.engagement": "selection.mechanics.engagement",
    "selection.duties.engagement_steps": "selection.mechanics.engagement_steps",
    "selection.duties.loads": "selection.mechanics.loads",
    "selection.duties.machine": "selection.mechanics.machine",
    "selection.duties.press_pair": "selection.mechanics.press_pair",
    "selection.duties.roll": "selection.mechanics.roll",
    "selection.duties.train": "selection.mechanics.train",
    "selection.examples": "selection.inputs.examples",
    "selection.fields": "selection.inputs.fields",
    "selection.labels": "selection.notation.labels",
    "selection.levers": "selection.search.levers",
    "selection.listing": "selection.report.listing",
    "selection.loads": "selection.mechanics.loads",
    "selection.machines": "selection.inputs.service_factors",
    "selection.numbers": "quantities.numbers",
    "selection.phrases": "selection.notation.phrases",
    "selection.request": "selection.validation.loading",
    "selection.result_schema": "selection.report.result_schema",
    "selection.schema": "selection.validation.schema",
    "selection.symbols": "selection.notation.symbols",
    "selection.trial": "selection.checks.trial",
    "selection.unit_table": "quantities.spellings",
    "selection.units": "quantities.reading",
    "selection.window": "selection.search.window",
    "selection.working": "selection.notation.worksheet",
    "services.actions.quotes": "services.actions.revisions",
    "services.actions.quotes.inputs": "enquiries.inputs",
    "services.batches": "services.actions.batches",
    "services.embedded": "services.hosting.embedded",
    "services.local": "services.hosting.local",
    "services.mail": "services.actions.mail",
    "services.portal.adding": "services.portal.quotes.adding",
    "services.portal.lines": "services.portal.quotes.lines",
    "services.portal.column_form": "services.portal.enquiries.column_form",
    "services.portal.machines": "services.portal.selecting.machines",
    "services.portal.new": "services.portal.selecting.new",
    "services.portal.results": "services.portal.selecting.results",
    "services.portal.selection": "services.portal.selecting.selection",
    "services.portal.uploads": "services.portal.enquiries.uploads",
    "services.processes": "services.hosting.processes",
    "services.selections": "services.actions.selections",
    "services.server": "services.hosting.server",
    "services.spreadsheet": "enquiries",
    "services.spreadsheet.package": "enquiries.formats.package",
    "services.spreadsheet.text_file": "enquiries.formats.text_file",
    "services.spreadsheet.workbook": "enquiries.formats.workbook",
    "workers.archive": "workers.store.backup_format",
    "workers.backup": "workers.store.backup",
    "workers.batch_rows": "enquiries.records",
    "workers.batches.rows": "enquiries.records",
    "workers.batches.archive": "workers.batches.sheets_zip",
    "workers.broker": "workers.store.broker",
    "workers.jobs": "workers.store.jobs",
    "workers.keyring": "workers.store.keyring",
    "workers.links": "workers.store.links",
    "workers.monitor": "workers.store.monitor",
    "selection.checks.trial:ESTIMATE_MARGIN": "selection.checks.setting:ESTIMATE_MARGIN",
    "selection.checks.trial:SHAFT_SCREEN_PA": "selection.checks.setting:SHAFT_SCREEN_PA",
    "selection.duties.stop:time_within_angle": "selection.mechanics.stopping:time_within_angle",
    "selection.search.levers:changed": "selection.inputs.request:changed",
    "selection.mechanics.demand:Duty": "selection.mechanics.duty:Duty",
    "selection.mechanics.sizing:describe_start": "selection.mechanics.starting:describe_start",
    "selection.mechanics.sizing:clutch_demand": "selection.mechanics.starting:clutch_demand",
    "selection.mechanics.sizing:add_start": "selection.mechanics.starting:add_start",
    "selection.mechanics.sizing:Stop": "selection.mechanics.stopping:Stop",
    "selection.mechanics.sizing:describe_stop": "selection.mechanics.stopping:describe_stop",
    "selection.mechanics.sizing:hold_after": "selection.mechanics.stopping:hold_after",
    "selection.mechanics.sizing:brake_demand": "selection.mechanics.stopping:brake_demand",
    "selection.mechanics.sizing:guard_the_load": "selection.mechanics.stopping:guard_the_load",
    "selection.mechanics.sizing:default_to_fail_safe": "selection.mechanics.stopping:default_to_fail_safe",
    "services.actions.batches:MAX_REFERENCE": "services.actions.uploads:MAX_REFERENCE",
    "services.actions.batches:READING_OPTIONS": "services.actions.uploads:READING_OPTIONS",
    "services.actions.batches:submit_file": "services.actions.uploads:submit_file",
    "services.actions.batches:submit_json": "services.actions.uploads:submit_json",
    "services.api.batch_schemas:BatchOptionsSchema": "services.api.upload_schemas:BatchOptionsSchema",
    "services.api.batch_schemas:UploadSchema": "services.api.upload_schemas:UploadSchema",
    "services.api.batches:get_template_csv": "services.api.uploads:get_template_csv",
    "services.api.batches:get_template_xlsx": "services.api.uploads:get_template_xlsx",
    "services.api.batches:submit_batch": "services.api.uploads:submit_batch",
    "services.portal.batches:TOO_LARGE": "services.portal.enquiries.uploads:TOO_LARGE",
    "services.portal.batches:blank": "services.portal.enquiries.uploads:blank",
    "services.portal.batches:show_form": "services.portal.enquiries.uploads:show_form",
    "services.portal.batches:upload": "services.portal.enquiries.uploads:upload",
    "services.portal.history:of_batches": "services.portal.batches:show_all",
    "enquiries.notation:is_metric_symbol": "quantities.spellings:is_metric",
    "workers.mail:KIND": "workers.store.jobs:MAIL",
    "workers.mail:mail_job": "workers.store.jobs:mail_job",
    "workers.mail.records:KIND": "workers.store.jobs:MAIL",
    "workers.mail.records:mail_job": "workers.store.jobs:mail_job",
    "workers.selection:sheet_style": "workers.printing:sheet_style",
    "workers.store:*": "workers.store.job_store",
    # Classes that were renamed.
    "catalog.overlay.columns:Column": "catalog.overlay.columns:OverlayColumn",
    "catalog.tables:Row": "catalog.tables:CatalogRow",
    "catalog.tables:Table": "catalog.tables:CatalogTable",
    "enquiries.cells:Style": "enquiries.cells:NumberStyle",
    "enquiries.duty_words:Reading": "enquiries.duty_words:DutyReading",
    "enquiries.layout.groups:Machine": "enquiries.layout.groups:MachineCells",
    "enquiries.reader:Reading": "enquiries.reader:FileReading",
    "enquiries.rows.draft:Draft": "enquiries.rows.draft:RowDraft",
    "pdf_templates.layout.blocks:Column": "pdf_templates.layout.blocks:TableColumn",
    "pdf_templates.layout.blocks:Table": "pdf_templates.layout.blocks:TableBlock",
    "pdf_templates.layout.text:Style": "pdf_templates.layout.text:TextStyle",
    "selection.checks.doubts:Doubt": "selection.checks.doubts:UnitDoubt",
    "selection.checks.trial:Event": "selection.checks.trial:HeatEvent",
    "selection.inputs.service_factors:Machine": "selection.inputs.service_factors:NamedMachine",
    "selection.notation.worksheet:Line": "selection.notation.worksheet:WorkingLine",
    "selection.result:Check": "selection.result:ReportedCheck",
    "selection.result:Dimension": "selection.result:ReportedDimension",
    "selection.result:Erratum": "selection.result:ReportedErratum",
    "selection.result:Outline": "selection.result:ReportedOutline",
    "selection.result:Part": "selection.result:ReportedPart",
    "selection.search.candidates:Field": "selection.search.candidates:UnitsByKind",
    "selection.search.changes:Change": "selection.search.changes:PassingChange",
    "selection.search.pairing:Pair": "selection.search.pairing:PairedRequest",
    "services.actions.revisions.comparison:Change": "services.actions.revisions.comparison:RowChange",
    "services.actions.revisions.revision:Line": "services.actions.revisions.revision:RevisionRow",
    "services.actions.revisions.revision:Pair": "services.actions.revisions.revision:RowPair",
    "services.actions.revisions:Change": "services.actions.revisions:RowChange",
    "services.portal.draft:Draft": "services.portal.draft:FormDraft",
    "services.portal.enquiries.column_form:Control": "services.portal.enquiries.column_form:ColumnControl",
    "services.portal.form:Fault": "services.portal.form:FormFault",
    "services.portal.selecting.machines:Machine": "services.portal.selecting.machines:MachineChoice",
    "services.portal.selecting.new:Line": "services.portal.selecting.new:EditedLine",
    "services.portal.selecting.new:Preview": "services.portal.selecting.new:DraftPreview",
    "workers.batches.folder:Draft": "workers.batches.folder:PartialFiles",
    "workers.batches.local:Order": "workers.batches.local:ChunkOrder",
    "workers.batches.quote:Quote": "workers.batches.quote:BatchExport",
    "workers.batches.tally:Article": "workers.batches.tally:TallyKey",
    "workers.mail.letter:Link": "workers.mail.letter:LetterLink",
    "workers.mail.records:Order": "workers.mail.records:MailOrder",
    "workers.store.jobs:Outcome": "workers.store.jobs:JobOutcome",
    "workers.store.links:Link": "workers.store.links:ExpiringLink",
}
_ROOT = "airsel."
# The modules that something has left, and that must therefore know where it went.
_LEFT = {old.partition(":")[0] if ":" in old else old.rpartition(".")[0] for old in MOVED}


def _find(place: str) -> Any:
    path, _, name = place.partition(":")
    module = import_module(_ROOT + path)
    return getattr(module, name) if name else module


def _new_path(path: str) -> str | None:
    """Return where a module went: by its own row, or with its package."""
    package, _, module = path.rpartition(".")
    if path in MOVED or not package:
        return MOVED.get(path)
    moved = _new_path(package)
    return f"{moved}.{module}" if moved and find_spec(f"{_ROOT}{moved}.{module}") else None


def _moved_name(path: str, name: str) -> Any:
    if place := MOVED.get(f"{path}:{name}") or MOVED.get(f"{path}.{name}"):
        return _find(place)
    rest = None if name.startswith("_") else MOVED.get(f"{path}:*")
    # `from package import submodule` asks here first, so the name may be a module that is yet to be imported.
    if rest and not PathFinder.find_spec(name, sys.modules[_ROOT + path].__path__):
        return _find(f"{rest}:{name}")
    raise AttributeError(f"module {_ROOT + path!r} has no attribute {name!r}")


class _Alias(Loader):
    """Makes an old path the very same module as the new one."""

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = _find(_new_path(module.__name__.removeprefix(_ROOT)) or "")


class _Forwarding(Loader):
    """Loads a module as usual, and has it look up the names that left it."""

    def __init__(self, loader: Loader) -> None:
        self._loader = loader

    def create_module(self, spec: ModuleSpec) -> ModuleType | None:
        return self._loader.create_module(spec)  # a compiled module is made by its own loader

    def exec_module(self, module: ModuleType) -> None:
        assert module.__spec__
        module.__loader__ = module.__spec__.loader = self._loader  # package data is read through the real loader
        self._loader.exec_module(module)
        for path in _LEFT:  # a compiled module imports the other compiled ones without asking any finder
            if loaded := sys.modules.get(_ROOT + path):
                vars(loaded).setdefault("__getattr__", partial(_moved_name, path))


class _Finder(MetaPathFinder):
    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if not name.startswith(_ROOT):
            return None
        if _new_path(name.removeprefix(_ROOT)):
            return ModuleSpec(name, _Alias())
        spec = PathFinder.find_spec(name, path)
        if spec and spec.loader and (name.removeprefix(_ROOT) in _LEFT or isinstance(spec.loader, ExtensionFileLoader)):
            spec.loader = _Forwarding(spec.loader)
        return spec


sys.meta_path.insert(0, _Finder())
