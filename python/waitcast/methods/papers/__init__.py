"""The papers' methods, each a check on the exact one."""
