"""The simulator, which follows each customer and so takes any distribution."""
