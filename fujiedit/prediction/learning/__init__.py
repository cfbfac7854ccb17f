"""Trees and networks: fitted by scikit-learn and scipy, kept and applied as plain arrays."""
