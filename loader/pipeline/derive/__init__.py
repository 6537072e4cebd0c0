"""From descriptions to the graph and the index. Each step redoes only what the steps before it have changed."""
