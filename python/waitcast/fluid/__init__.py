"""Fluid and diffusion limits of service networks. `waitcast.networks` makes them public."""
