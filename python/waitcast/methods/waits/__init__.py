"""The papers' methods for one customer's wait, each a check on the exact one."""
