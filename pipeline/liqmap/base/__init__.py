"""What every tier uses: errors, findings, messages, the catalog and the grid."""
