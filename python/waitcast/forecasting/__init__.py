"""From history to what is coming: the typical week."""
