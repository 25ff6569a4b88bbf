"""Each module here has `install(window)`, and may have `ORDER` (50): lower installs sooner."""
