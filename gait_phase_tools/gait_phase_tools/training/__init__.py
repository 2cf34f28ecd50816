"""Fitting the models. No node imports this package."""
