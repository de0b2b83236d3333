"""Puts together the manifest of a build."""

from collections.abc import Mapping, Sequence

from liqmap.base.findings import Finding
from liqmap.publish.release import describing
from liqmap.publish.release.describing import ScenarioSummary
from liqmap.publish.release.identity import Identity
from liqmap.publish.release.manifest import Manifest
from liqmap.publish.release.stored import StoredRelease
from liqmap.runner.gate import Baseline
from liqmap.runner.groundwork import Groundwork
from liqmap.runner.inventory import Inventory
from liqmap.runner.store.status import now

_READ_BY_THE_GATE = ("hazard.tif", "pl.tif", "borings.parquet")


def draft_manifest(
    draft: StoredRelease,
    release_id: str,
    baseline: Baseline | None,
    inventory: Inventory,
    ground: Groundwork,
    identity: Identity,
    scenarios: Mapping[str, ScenarioSummary],
    findings: Sequence[Finding],
) -> Manifest:
    """It lacks only the verdict of the gate, and the checksums of the files that the gate does not read."""
    project, screening = ground.project, ground.area.screening
    models = {name: scenario.model for name, scenario in scenarios.items() if scenario.model}
    return Manifest(
        id=release_id,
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
        outputs=draft.checksums(f"{name}/{file}" for name in scenarios for file in _READ_BY_THE_GATE),
    )
