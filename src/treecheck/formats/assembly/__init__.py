"""From what a reader found to a rooted tree, and the orders in which writers walk one."""
