"""Training on the open folder, predictions as versions, evaluation, and figures of trees."""
