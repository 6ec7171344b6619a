"""The plan for a forecast's queue, for several queues, or for several scenarios."""
