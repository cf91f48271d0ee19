"""From bytes and text to samples: what the readers of several formats share."""
