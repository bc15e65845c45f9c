"""Liu et al. 2022: rescue groups and their points first, then each leg's way among the threats."""
