"""What a project keeps on disk: the cache, the pinned model, the releases, their history and the status."""
