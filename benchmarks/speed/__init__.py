"""WarpBridge beside its peers: the same data, the same cores, the same run."""
