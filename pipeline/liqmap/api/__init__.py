"""The functions and result types that `liqmap` itself offers."""
