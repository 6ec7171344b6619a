"""The papers' staffing methods: SOLSA, and its rivals ISA, MOL and TTGA."""
