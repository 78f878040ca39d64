"""Cores, profiles and Slurm."""
