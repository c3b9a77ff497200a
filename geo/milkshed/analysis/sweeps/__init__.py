"""Solving a study under many settings and supplies, on this machine or on a cluster."""
