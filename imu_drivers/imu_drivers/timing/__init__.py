"""Stamps on the host's steady clock, spaced as the samples were taken and not as they arrived."""
