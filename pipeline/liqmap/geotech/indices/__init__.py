"""What follows from FL: PL, the crust, settlement, reduction factors, lateral flow and the housing rank."""
