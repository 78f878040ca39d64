"""From detections to events, and to tracks on a network of sites."""
