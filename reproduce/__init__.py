"""The papers' experiments, as tables and figures. Each paper is a module with a `run(report)`."""
