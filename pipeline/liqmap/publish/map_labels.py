"""The names on a release's map, the most important first."""

import numpy as np
import pandas as pd

from liqmap.base.tables import table_of
from liqmap.mapping.places.labels import COLUMNS
from liqmap.publish.basemap_style import LABELS
from liqmap.publish.release.stored import StoredRelease


def map_labels(release: StoredRelease) -> pd.DataFrame:
    """Those of the base map, and of each district that it does not name itself."""
    own = release.places.labels if release.places else table_of(COLUMNS, [])
    known = set(own["name"])
    cities = tuple(own.loc[own["kind"] == "city", "name"])
    districts = [
        d
        for d in release.manifest.districts
        if d.name and d.name not in known and not d.name.endswith(cities)
    ]
    points = release.grid.project(*np.array([d.label_at for d in districts]).reshape(-1, 2).T)
    added = table_of(COLUMNS, [("district", d.name, *at, 0) for d, at in zip(districts, points, strict=True)])
    labels = pd.concat([own, added], ignore_index=True)
    order = labels["kind"].map({kind: place for place, kind in enumerate(LABELS)}).to_numpy(dtype=float)
    return labels.iloc[np.argsort(order, kind="stable")]
