"""The five papers' own methods. `registry` lists and runs them; the default search never imports this package."""
