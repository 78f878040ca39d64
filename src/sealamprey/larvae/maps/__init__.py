"""The plots and the river as shapes, and as files for the crews."""
