"""The manifest of a build: what is in it, and the verdict on it."""

from collections.abc import Mapping, Sequence

from liqmap.base.findings import Finding, in_order
from liqmap.publish.release import describing
from liqmap.publish.release.describing import ScenarioSummary
from liqmap.publish.release.identity import Identity, identity_of
from liqmap.publish.release.manifest import Manifest
from liqmap.publish.results import write_summaries
from liqmap.runner.stages.groundwork import Groundwork
from liqmap.runner.stages.scenarios import StoredScenario
from liqmap.runner.stages.town import Town
from liqmap.runner.stages.workshop import Workshop
from liqmap.runner.store.status import now

_READ_BY_THE_GATE = ("hazard.tif", "pl.tif", "borings.parquet")


def describe_release(
    work: Workshop, ground: Groundwork, town: Town, stored: Sequence[StoredScenario]
) -> Manifest:
    """Build the manifest before review, and write the tables that span the scenarios."""
    scenarios = {scenario.summary.name: scenario.summary for scenario in stored}
    identity = identity_of(work.project, ground.area, town.places)
    of_town = [*town.places.findings, *town.assets.findings, *identity.findings]
    of_scenarios = [finding for summary in scenarios.values() for finding in summary.findings]
    findings = in_order([*ground.findings, *of_town, *of_scenarios])
    manifest = _manifest(work, ground, identity, scenarios, findings)
    write_summaries(work.draft, manifest, scenarios, findings)
    return manifest


def review(work: Workshop, manifest: Manifest) -> Manifest:
    """Judge the draft against the current release."""
    manifest = work.gate.judged(work.draft.write_manifest(manifest))
    work.draft.write_manifest(manifest)
    return manifest


def _manifest(
    work: Workshop,
    ground: Groundwork,
    identity: Identity,
    scenarios: Mapping[str, ScenarioSummary],
    findings: Sequence[Finding],
) -> Manifest:
    """Of the outputs it lists only those that the gate reads."""
    project, screening = work.project, ground.area.screening
    baseline, inventory = work.gate.baseline, work.gate.inventory
    models = {name: scenario.model for name, scenario in scenarios.items() if scenario.model}
    for_the_gate = [f"{name}/{file}" for name in scenarios for file in _READ_BY_THE_GATE]
    for_the_gate += [f"{name}/rank.tif" for name, scenario in scenarios.items() if scenario.entry.ranks]
    return Manifest(
        id=work.release_id,
        created=now(),
        previous=baseline.id if baseline else None,
        name=identity.town or project.name,
        town=identity.town,
        language=project.language,
        synthetic=project.file.synthetic,
        credits=identity.credits,
        counts=describing.counts_of(
            len(inventory.log_files), next(iter(scenarios.values())).borings, findings
        ),
        settings=inventory.settings,
        grid=screening.grid,
        land_bounds=describing.land_bounds(screening),
        no_landform_km2=round(screening.without_landform.sum() * screening.grid.cell_area_km2, 6),
        scenarios={name: scenario.entry for name, scenario in scenarios.items()},
        disagreement=describing.disagreements(scenarios),
        findings=describing.causes_of(findings, project.language),
        landforms=screening.units,
        districts=ground.area.outlines,
        model=ground.borings.model.model_copy(update={"scenarios": models}),
        tables=inventory.tables,
        replaced_tables=project.catalog.replaced_names,
        layers=inventory.layer_digests,
        inputs=inventory.log_digests,
        # With none, the next night builds again, and reads the file that was locked or half copied.
        fingerprint=inventory.fingerprint if ground.settled else "",
        outputs=work.draft.checksums(for_the_gate),
    )
