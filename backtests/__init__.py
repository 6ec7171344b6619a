"""The product judged on real days that it has not seen. See docs/background/backtests.md."""
