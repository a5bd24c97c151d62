"""What `import treecheck` offers: thin layers over the rest."""
