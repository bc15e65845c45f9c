"""Keep-outs, the fence and threats: detours round them, checks against them, and separation between aircraft."""
