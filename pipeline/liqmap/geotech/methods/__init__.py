"""One module a design code. Each turns soil columns and shaking into FL, by pure array functions."""

from liqmap.geotech.methods import aij, bi2014, housing, jra, jra_early, khk, port, railway
from liqmap.geotech.methods.triggering import Method

# A new design code is one module and one line here.
METHODS: dict[str, Method] = {
    method.name: method
    for method in (
        *jra_early.METHODS,
        *jra.METHODS,
        *aij.METHODS,
        housing.METHOD,
        khk.METHOD,
        port.METHOD,
        railway.METHOD,
        bi2014.METHOD,
    )
}
