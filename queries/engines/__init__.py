"""What runs a query: the embedded graph or an external store, in this process or in a pool of workers."""
