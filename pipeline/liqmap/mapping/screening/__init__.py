"""The first stage: how susceptible each cell and boring is, from landform and past liquefaction."""
